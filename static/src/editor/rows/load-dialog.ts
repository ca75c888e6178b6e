// The dialog in which an uploaded file becomes the corpus: how it is read, and which columns are parsed.

import { checkbox, field } from "../../dialogs/form";
import { api } from "../../lib/api";
import { fill, h, toast } from "../../lib/dom";
import { errorNotice } from "../../lib/errors";
import type { Glimpse, GlimpseRow, Loaded, Reading } from "../../lib/messages";
import { count, oneLine, plural, sentence } from "../../lib/text";
import type { Page } from "../page";
import { importNotes, labelColumns } from "./label-columns";
import { importLabels } from "./label-files";
import { readingFields } from "./reading-fields";

export const corpusPath = ({ facts }: Page) => `/editor/grammars/${facts.name}/corpus`;

/** Lets the reader detect everything. */
export const unchosen: Reading = {
  format: "",
  encoding: "",
  sheet: "",
  delimiter: "",
  header_row: 0,
  records: "",
  record_start: "",
  json_path: "",
  column: "",
  more_columns: [],
  now_column: "",
  input: "",
};

/** A column's name, or its number if the file has that name twice. */
function keyOf(columns: string[], index: number): string {
  return columns.includes(`${columns[index]}_2`) && !columns.includes(String(index + 1)) ? String(index + 1) : columns[index];
}

/** A menu of the file's columns, for the one that holds the rows' reference times. `usual` is chosen if the file has it. */
export function nowColumnMenu(start: string, usual = start) {
  let chosen = usual;
  const select = h("select", { name: "Written at", onchange: () => (chosen = select.value) });
  const element = field("Each row was written at", select);
  element.hidden = true;
  function show(columns: string[]): void {
    const keys = columns.map((_, i) => keyOf(columns, i));
    // The API may have named the column in another case, or by its number.
    const entries = chosen && chosen === start && !keys.includes(chosen) ? [[chosen, chosen]] : [];
    entries.push(...keys.map((key, i) => [key, columns[i]]));
    fill(select, h("option", { value: "" }, "No column says"), ...entries.map(([value, name]) => h("option", { value, selected: value === chosen }, `The column ${name}`)));
    element.hidden = columns.length < 2;
  }
  return { element, show, chosen: () => (element.hidden ? "" : select.value) };
}

/** The first rows, in which columns are picked. `chosen` holds their keys, and is changed in place. */
function previewTable({ columns, rows, text }: Glimpse, chosen: Set<string>, several: boolean): HTMLElement {
  const keys = columns.map((_, i) => keyOf(columns, i));
  const kept = keys.filter((key) => chosen.has(key)).slice(0, several ? undefined : 1);
  const cols = columns.map(() => h("col"));
  const boxes = columns.map((_, i) => h("input", { type: several ? "checkbox" : "radio", name: "column", onchange: () => pick(i) }));

  function mark(picked: string[]): void {
    chosen.clear();
    keys.forEach((key, i) => {
      boxes[i].checked = cols[i].classList.toggle("chosen", picked.includes(key));
      if (boxes[i].checked) chosen.add(key);
    });
  }
  function pick(i: number): void {
    const rest = several ? [...chosen].filter((key) => key !== keys[i]) : [];
    mark(chosen.has(keys[i]) && rest.length > 0 ? rest : [...rest, keys[i]]);
  }
  mark(kept.length > 0 ? kept : [keys[text]]);

  const heading = (name: string, i: number) => h("th", null, columns.length > 1 ? h("label", { class: "row" }, boxes[i], name) : name);
  const line = ({ number, cells, fault }: GlimpseRow) =>
    h(
      "tr",
      { class: fault ? "fault" : "" },
      h("td", { class: "muted" }, count(number)),
      ...columns.map((_, i) => h("td", { onclick: () => pick(i) }, oneLine(cells[i] ?? ""))),
    );
  return h(
    "table",
    { class: "table", "aria-label": "The column that holds the text" },
    h("colgroup", null, h("col"), ...cols),
    h("thead", null, h("tr", null, h("th", null, h("span", { class: "sr-only" }, "Row")), ...columns.map(heading))),
    h("tbody", null, ...rows.map(line)),
  );
}

function remarks({ rows, warnings, columns }: Glimpse, forLabels: boolean): HTMLElement[] {
  const fault = rows.find((row) => row.fault)?.fault;
  const advice = fault?.includes("--encoding") ? "Some characters cannot be read. Choose the encoding in which they look right." : fault;
  const notes = [...(advice ? [advice] : []), ...warnings].map((note) => h("p", { class: "notice warning" }, sentence(note)));
  const hint = h("p", { class: "muted" }, "Choose the column that holds the text. ", forLabels ? "Rows of the corpus with the same text get its labels." : "Exports keep all the others.");
  return columns.length > 1 ? [...notes, hint] : notes;
}

interface Purpose {
  /** A file of lines that raises no question is loaded at once. */
  hurry?: boolean;
  /** Only this file's labels are loaded, and the corpus stays. */
  labelsOf?: File;
}

/** Fills a dialog's body. */
export function chooseReading(page: Page, dialog: HTMLDialogElement, body: HTMLElement, file: number, start: Reading, { hurry, labelsOf }: Purpose = {}): void {
  /** What the user has chosen. The reader detects the rest again after each change. */
  const asked = { ...start };
  const chosen = new Set([start.column, ...start.more_columns]);
  const fields = readingFields((choice) => void look(Object.assign(asked, choice)));
  const several = checkbox("Parse several columns");
  const written = nowColumnMenu(start.now_column, page.facts.corpus?.now_column);
  const labels = labelColumns(page, !!labelsOf);
  const preview = h("div", { class: "glimpse", tabindex: 0, role: "group", "aria-label": "How the file begins" });
  const notes = h("div", { class: "stack", role: "status" });
  const more = h(
    "details",
    { class: "more" },
    h("summary", null, "More options"),
    h("div", { class: "row fields" }, ...fields.more, written.element, several.element),
  );
  const use = h("button", { class: "btn primary", disabled: true, onclick: () => void load() }, labelsOf ? "Import labels" : "Load rows");
  const fail = (error: unknown) => fill(notes, errorNotice(error));
  let glimpse: Glimpse | undefined;
  let looks = 0;
  /** Until the user has picked a column, each new reading suggests its own. */
  let picked = start.column !== "";
  preview.addEventListener("click", () => (picked = true));
  for (const type of ["click", "change"]) preview.addEventListener(type, offerLabels);
  more.open = several.input.checked = chosen.size > 1;
  more.open ||= !labelsOf && !!(page.facts.corpus?.now_column || page.grammar.settings?.reads_now);
  several.input.addEventListener("change", drawPreview);
  fill(body, h("p", { class: "muted" }, "Reading the file…"));

  function drawPreview(): void {
    if (!glimpse) return;
    several.element.hidden = glimpse.columns.length < 2 || !!labelsOf;
    written.show(labelsOf ? [] : glimpse.columns);
    fill(preview, previewTable(glimpse, chosen, several.input.checked));
    offerLabels();
    preview.querySelector(":checked")?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  function offerLabels(): void {
    const columns = glimpse && chosen.size === 1 ? glimpse.columns : [];
    labels.show(columns.map((name, i): [string, string] => [name, keyOf(columns, i)]).filter(([, key]) => !chosen.has(key)));
  }

  async function load(unasked = false): Promise<void> {
    if (!glimpse) return;
    use.disabled = fields.main.inert = more.inert = true;
    fill(notes, h("p", { class: "row muted" }, h("span", { class: "spinner" }), "Reading the rows…"));
    // A file of lines has no column to name.
    const [column = "", ...more_columns] = ["text", "html"].includes(glimpse.reading.format) ? [] : chosen;
    try {
      const how = { ...glimpse.reading, file, column, more_columns, now_column: written.chosen(), labels: labels.choice() };
      if (labelsOf) {
        toast(importNotes(await importLabels(page, labelsOf, how, how.labels)).join(" "));
        return dialog.close();
      }
      const { rows, faults, warnings, labels: saved } = await api<Loaded>(`PUT ${corpusPath(page)}`, how, { root: true });
      dialog.close("loaded");
      page.commands.run("data.corpus");
      const unread = faults > 0 ? [`${count(faults)} could not be read, and count as failed.`] : [];
      const report = [`${plural(rows, "row")} loaded${unasked ? ", one for each line" : ""}.`, ...importNotes(saved), ...unread, ...warnings.map(sentence)];
      const change = { title: "Change…", run: () => page.commands.run("corpus.column") };
      toast(report.join(" "), faults > 0 ? "error" : "info", unasked ? change : undefined);
    } catch (error) {
      use.disabled = fields.main.inert = more.inert = false;
      fail(error);
    }
  }

  async function look(how: Reading): Promise<void> {
    const turn = ++looks;
    use.disabled = true;
    const answer = await api<Glimpse>(`POST ${corpusPath(page)}/glimpse`, { ...how, file }, { root: true }).catch((error: Error) => error);
    if (turn !== looks) return;
    if (turn === 1) fill(body, fields.main, preview, notes, labels.element, more, h("footer", null, use));
    if (answer instanceof Error) {
      fields.show({ ...how, format: how.format || (glimpse?.reading.format ?? "") }, glimpse);
      more.open ||= turn === 1;
      preview.replaceChildren();
      labels.show([]);
      return fail(answer);
    }
    glimpse = answer;
    if (!picked) chosen.clear();
    fields.show(glimpse.reading, glimpse);
    drawPreview();
    fill(notes, ...remarks(glimpse, !!labelsOf));
    use.disabled = false;
    if (turn > 1) return;
    use.focus();
    if (hurry && glimpse.reading.format === "text" && !notes.hasChildNodes()) await load(true);
  }
  void look(asked);
}
