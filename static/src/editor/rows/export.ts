// The dialog that exports the results, with a preview of the first.

import { checkbox, field, problemLine } from "../../dialogs/form";
import { query } from "../../lib/api";
import { fill, h, openDialog, toast } from "../../lib/dom";
import { download } from "../../lib/files";
import type { Preview } from "../../lib/messages";
import { recall, remember } from "../../lib/preferences";
import { count, plural } from "../../lib/text";
import { type Page, parsedColumns } from "../page";
import { labelExports } from "./label-files";

const formats = {
  csv: "CSV",
  tsv: "TSV",
  xlsx: "Excel workbook",
  jsonl: "JSON Lines",
  parquet: "Parquet",
  ntriples: "N-Triples",
  turtle: "Turtle",
};

/** Boxes for the columns to write. They are written in the order in which they are listed. */
function columnChoice() {
  const list = h("div", { class: "row fields names" });
  const element = h("details", { class: "more", hidden: true }, h("summary", null, "Choose columns"), list);
  let boxes: { name: string; usual: boolean; input: HTMLInputElement }[] = [];

  function show({ usual, others }: Preview): void {
    const names = [...usual, ...others];
    if (names.join("\n") === boxes.map(({ name }) => name).join("\n")) return;
    const before = new Map(boxes.map(({ name, input }) => [name, input.checked]));
    list.replaceChildren();
    boxes = names.map((name, i) => {
      const box = { name, usual: i < usual.length, ...checkbox(name) };
      box.input.checked = before.get(name) ?? box.usual;
      list.append(box.element);
      return box;
    });
    element.hidden = false;
  }

  /** Undefined until the user has changed the usual choice. */
  function selected(): string[] | undefined {
    if (boxes.every(({ usual, input }) => usual === input.checked)) return undefined;
    const names = boxes.filter(({ input }) => input.checked).map(({ name }) => name);
    if (names.length === 0) throw new Error("Choose at least one column.");
    return names;
  }
  return { element, show, selected };
}

/** Asks which rows are meant, where a filter hides some. */
function scopeChoice(page: Page) {
  const { results, facts, samples } = page;
  const all = results.watch.data === "corpus" ? (facts.corpus?.rows ?? 0) : samples.texts.length;
  const width = parsedColumns(page).length || 1;
  const option = (value: string, title: string) =>
    h("label", { class: "row" }, h("input", { type: "radio", name: "scope", value, checked: value === "listed" }), title);
  const listed = width > 1 ? "The rows with a text that the filter shows" : `The ${plural(results.total, "row")} that the filter shows`;
  const element = h(
    "div",
    { class: "row fields", role: "radiogroup", "aria-label": "Which rows", hidden: !results.filtered },
    option("listed", listed),
    option("all", `All ${plural(all / width, "row")}`),
  );
  return { element, filtered: () => !element.hidden && element.querySelector("[value=listed]:checked") !== null };
}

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
    { name: "per" },
    h("option", { value: "" }, "One for each row"),
    h("option", { value: "match" }, "One for each match"),
  );
  const subject = h("select", null, h("option", { value: "" }, "The row's number"));
  const base = h("input", { placeholder: "urn:espalier:", spellcheck: "false" });
  const perField = field("Lines", per);
  const scope = scopeChoice(page);
  const columns = columnChoice();
  const tripleFields = [field("Subject", subject), field("Base IRI", base)];
  const preview = h("pre", { class: "export-preview", tabindex: 0, role: "group", "aria-label": "How the file begins" });
  const problem = problemLine();
  const bar = h("progress", { hidden: true, class: "spacer", "aria-label": "Export" });
  const status = h("span", { class: "muted" });
  const cancel = h("button", { class: "btn", hidden: true, onclick: () => socket.cancel("export") }, "Cancel");
  const start = h("button", { class: "btn primary", autofocus: true, onclick: () => void problem.watch(run) }, "Export");
  const menus = h("div", { class: "row fields" }, field("Format", format), perField, ...tripleFields);
  const fields = h("div", { class: "stack" }, scope.element, menus, columns.element);
  const broken =
    grammar.compiled?.ok === false &&
    h("p", { class: "notice warning" }, "The grammar has errors, so its last good state is used.");
  const dialog = openDialog(
    `Export the results for the ${results.watch.data}`,
    h("div", { class: "stack" }, broken, fields, preview, labelExports(page), problem.element),
    h("footer", null, bar, status, cancel, start),
  );
  dialog.classList.add("wide");

  const triples = () => ["ntriples", "turtle"].includes(format.value);
  const options = () => ({
    format: format.value,
    per_match: !perField.hidden && per.value !== "",
    select: columns.selected(),
    filtered: scope.filtered(),
    ...(triples() && { subject: subject.value, base: base.value.trim() }),
  });

  async function look(): Promise<void> {
    perField.hidden = format.value === "jsonl" && columns.selected() === undefined; // whose rows list their matches
    for (const element of tripleFields) element.hidden = !triples();
    const answer = await socket.request("preview", options());
    fill(preview, answer.text || "The first rows give nothing in this format.");
    columns.show(answer);
    if (subject.length === 1) subject.append(...answer.columns.map((name) => h("option", { value: name }, name)));
  }

  function setBusy(busy: boolean): void {
    start.hidden = fields.inert = busy;
    bar.hidden = cancel.hidden = !busy;
    bar.removeAttribute("value");
    status.textContent = "";
    (busy ? cancel : start).focus();
  }

  async function run(): Promise<void> {
    remember("format", format.value);
    setBusy(true);
    const progress = (done: number, total: number) => {
      bar.value = done / (total || 1);
      status.textContent = `${count(done)} of ${count(total)}`;
    };
    try {
      const { token, rows, matched, failed, problem: first } = await socket.request("export", options(), { progress });
      download(`/editor/downloads/${token}${query({ share: page.config.share })}`);
      dialog.close();
      const done = `${plural(rows, "row")} exported, of which ${count(matched)} matched`;
      if (failed > 0) toast(`${done} and ${count(failed)} failed. The first is ${first}`, "error");
      else toast(`${done}.`);
    } catch (error) {
      setBusy(false);
      throw error;
    }
  }

  fields.addEventListener("input", () => void problem.watch(look));
  dialog.addEventListener("close", () => socket.cancel("export"));
  void problem.watch(look);
}
