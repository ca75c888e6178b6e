// The load dialog's menus, which say how a file is read.

import { field } from "../../dialogs/form";
import { fill, h } from "../../lib/dom";
import { encodings } from "../../lib/encodings";
import type { Glimpse, Reading } from "../../lib/messages";

type Choices = [value: string, title: string][];

const typingPause = 400;
/** The value of the entry that opens a field to type in. */
const other = "\n";

const same = (values: string[] = []): Choices => values.map((value) => [value, value]);

const formats: Choices = [
  ["text", "Lines of text"],
  ["csv", "Table (CSV, TSV)"],
  ["jsonl", "JSON"],
  ["html", "One HTML page"],
];
const delimiters: Choices = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["tab", "Tab"],
  ["|", "Bar"],
  ["none", "None"],
];
const headers: Choices = [["-1", "None"], ...[1, 2, 3, 4, 5].map((n): Choices[0] => [`${n}`, `Row ${n}`])];
const records: Choices = [
  ["line", "A line"],
  ["paragraph", "A paragraph"],
  ["file", "The whole file"],
];

/** A menu whose last entry, if it has `typed`, opens a field for any other value. */
function menu(label: string, change: (value: string, typed: boolean) => void, typed?: { title: string; hint: string }) {
  const select = h("select", { name: label });
  const input = h("input", { class: (typed?.hint.length ?? 0) > 2 ? "mono" : "mono short", "aria-label": `${label}: ${typed?.title}`, placeholder: typed?.hint, spellcheck: "false" });
  const element = h("div", { class: "row choice" }, field(label, select), typed && input);
  let timer = 0;
  const commit = () => input.value !== "" && change(input.value, true);
  select.addEventListener("change", () => {
    clearTimeout(timer);
    input.hidden = select.value !== other;
    if (input.hidden) return change(select.value, false);
    input.focus();
    commit();
  });
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = window.setTimeout(commit, typingPause);
  });

  function show(applies: boolean, choices: Choices, value: string, wasTyped = !choices.some(([known]) => known === value)): void {
    element.hidden = !applies;
    if (document.activeElement === input) return;
    const entries: Choices = [...choices, typed ? [other, `${typed.title}…`] : [value, value]];
    fill(select, ...entries.slice(0, typed || wasTyped ? undefined : -1).map(([value, title]) => h("option", { value }, title)));
    input.hidden = !(typed && wasTyped);
    select.value = input.hidden ? value : other;
    if (!input.hidden) input.value = value;
  }
  return { element, show };
}

interface ReadingFields {
  /** The menus that go over the preview, and the rarer ones. */
  main: HTMLElement;
  more: HTMLElement[];
  /** Shows a reading. Without a format, the file could not be read, and any menu may fix that. */
  show: (reading: Reading, glimpse?: Glimpse) => void;
}

export function readingFields(change: (choice: Partial<Reading>) => void): ReadingFields {
  const afresh = { delimiter: "", header_row: 0, records: "", record_start: "", json_path: "" };
  const encoding = menu("Encoding", (encoding) => change({ encoding }));
  const sheet = menu("Sheet", (sheet) => change({ sheet, header_row: 0 }));
  const delimiter = menu("Delimiter", (delimiter) => change({ delimiter }), { title: "Another", hint: ":" });
  const header = menu("Header", (row) => change({ header_row: parseInt(row, 10) || 0 }), { title: "Another row", hint: "12" });
  const record = menu(
    "A row is",
    (value, typed) => change(typed ? { records: "", record_start: value } : { records: value, record_start: "" }),
    { title: "From a line that matches", hint: String.raw`^\d{4}-\d\d` },
  );
  const path = menu("Rows are in", (json_path) => change({ json_path }), { title: "Another key", hint: "data.items" });
  const format = menu("Read as", (format) => change({ ...afresh, format }));
  const input = menu("The texts are", (input) => change({ input }));

  function show(r: Reading, glimpse?: Glimpse): void {
    const is = (...names: string[]) => r.format === "" || names.includes(r.format);
    const unsettled = (value: string, blank = ""): Choices => (value === blank ? [[blank, "Find it"]] : []);
    const text = is("text", "csv", "tsv", "jsonl", "html");
    const sheets = same(glimpse?.sheets);
    const paths = same(glimpse?.json_paths);
    const row = String(r.header_row);
    encoding.show(text, encodings, r.encoding);
    sheet.show(sheets.length > 1, [["", "All that have the column"], ...sheets], r.sheet);
    delimiter.show(is("csv", "tsv"), [...unsettled(r.delimiter), ...delimiters], r.delimiter);
    header.show(is("csv", "tsv", "xlsx"), [...unsettled(row, "0"), ...headers], row);
    record.show(r.format === "text", records, r.record_start || r.records || "line", r.record_start !== "");
    const whole: Choices = r.json_path === "" ? [["", "The file itself"]] : [];
    path.show(is("jsonl"), [...whole, ...paths, [".", "One object, as one row"]], r.json_path);
    format.show(text, [...unsettled(r.format), ...formats], r.format === "tsv" ? "csv" : r.format);
    const usual: Choices[0] = r.format === "html" ? ["page", "HTML, unless @input says text"] : ["", "As @input says"];
    input.show(true, [usual, ["text", "Plain text"], ["html", "HTML"]], r.input === "text" || r.input === "html" ? r.input : usual[0]);
  }

  const main = h("div", { class: "row fields" }, ...[encoding, sheet, delimiter, header, record, path].map(({ element }) => element));
  return { main, more: [format.element, input.element], show };
}
