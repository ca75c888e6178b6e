// The dialog that exports the results for all rows, with a preview of the first.

import { count, fill, h, messageOf, openDialog, plural, toast } from "../lib/dom";
import { field } from "../pages/dialogs/form";
import { download, type Page, sentence, shared } from "./page";
import { recall, remember } from "./preferences";
import { isCancelled } from "./view";

const formats = {
  csv: "CSV",
  tsv: "TSV",
  xlsx: "Excel workbook",
  jsonl: "JSON Lines",
  parquet: "Parquet",
  ntriples: "N-Triples",
  turtle: "Turtle",
};

export function openExport(page: Page): void {
  const { socket, results, grammar } = page;
  const last = recall("format");
  const format = h(
    "select",
    { name: "format" },
    ...Object.entries(formats).map(([value, title]) => h("option", { value, selected: value === last }, title)),
  );
  const per = h(
    "select",
    null,
    h("option", { value: "" }, "One for each text"),
    h("option", { value: "match" }, "One for each match"),
  );
  const subject = h("select", null, h("option", { value: "" }, "The row's number"));
  const base = h("input", { placeholder: "urn:espalier:", spellcheck: "false" });
  const tableFields = [field("Rows", per)];
  const tripleFields = [field("Subject", subject), field("Base IRI", base)];
  const preview = h("pre", { class: "export-preview", tabindex: 0, role: "group", "aria-label": "How the file begins" });
  const problem = h("p", { class: "notice error", role: "alert", hidden: true });
  const bar = h("progress", { hidden: true, class: "spacer", "aria-label": "Export" });
  const status = h("span", { class: "muted" });
  const cancel = h("button", { class: "btn", hidden: true, onclick: () => socket.cancel("export") }, "Cancel");
  const start = h("button", { class: "btn primary", onclick: () => void run() }, "Export");
  const fields = h("div", { class: "row" }, field("Format", format), ...tableFields, ...tripleFields);
  const broken =
    grammar.compiled?.ok === false &&
    h("p", { class: "notice warning" }, "The grammar has errors, so its last good state is used.");
  const dialog = openDialog(
    `Export the results for the ${results.watch.data}`,
    h("div", { class: "stack" }, broken, fields, preview, problem),
    h("footer", null, bar, status, cancel, start),
  );
  dialog.classList.add("wide");

  const triples = () => ["ntriples", "turtle"].includes(format.value);
  const perMatch = () => !triples() && format.value !== "jsonl";
  const options = () => ({
    format: format.value,
    per_match: perMatch() && per.value !== "",
    ...(triples() && { subject: subject.value, base: base.value.trim() }),
  });

  function fail(error: unknown): void {
    if (!isCancelled(error)) Object.assign(problem, { hidden: false, textContent: sentence(messageOf(error)) });
  }

  async function look(): Promise<void> {
    for (const element of tableFields) element.hidden = !perMatch();
    for (const element of tripleFields) element.hidden = !triples();
    const { text, columns } = await socket.request<{ text: string; columns: string[] }>("preview", options());
    problem.hidden = true;
    fill(preview, text || "The first rows give nothing in this format.");
    if (subject.length === 1) subject.append(...columns.map((name) => h("option", { value: name }, name)));
  }

  function setBusy(busy: boolean): void {
    bar.hidden = cancel.hidden = !(start.hidden = fields.inert = busy);
    bar.removeAttribute("value");
    status.textContent = "";
    (busy ? cancel : start).focus();
  }

  async function run(): Promise<void> {
    remember("format", format.value);
    setBusy(true);
    const progress = (done: number, total: number) => {
      bar.value = done / total;
      status.textContent = `${count(done)} of ${count(total)}`;
    };
    try {
      const { token, rows, matched } = await socket.request<{ token: string; rows: number; matched: number }>(
        "export",
        options(),
        { progress },
      );
      download(shared(page, `/editor/downloads/${token}`));
      dialog.close();
      toast(`${plural(rows, "row")} exported, of which ${count(matched)} matched.`);
    } catch (error) {
      setBusy(false);
      fail(error);
    }
  }

  fields.addEventListener("input", () => void look().catch(fail));
  dialog.addEventListener("close", () => socket.cancel("export"));
  look().catch(fail);
}
