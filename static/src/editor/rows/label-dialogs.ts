// The dialogs in which a row's values are corrected, and a part of its text is labelled.

import { field, formDialog } from "../../dialogs/form";
import { h } from "../../lib/dom";
import type { RowValues, Row } from "../../lib/messages";
import { count, lineEnd, oneLine, plural } from "../../lib/text";
import type { Span } from "../../views/host";
import { iconButton } from "../../widgets/icons";
import { type Page, parsedColumns } from "../page";
import { rowName } from "./cells";
import type { Change } from "./labeller";
import { wholeText } from "./row-dialog";

type Save = (changes: Change[]) => Promise<void>;

/** With more fields, only those that have or should have a value show at first. */
const fewFields = 8;
const mostValues = 50;

interface Correction extends RowValues {
  row: Row;
  text: string;
  /** The column whose fields to correct, by default all. */
  column?: string;
}

/** The inputs for one field, one for each value. `read` gives null until they are edited. */
function valueInputs(name: string, values: string[], got: string[]): { cells: HTMLElement[]; read: () => string[] | null } {
  const title = h("span", { class: "mono" }, name);
  if (values.length > mostValues)
    return { cells: [title, h("span", { class: "muted" }, `${plural(values.length, "value")}; at most ${count(mostValues)} can be corrected here`)], read: () => null };
  const input = (value: string) =>
    h("input", { class: "mono", value: value.replaceAll("\n", lineEnd), "aria-label": name, placeholder: "nothing", spellcheck: "false", autocomplete: "off" });
  const inputs = (values.length > 0 ? values : [""]).map(input);
  const add = iconButton("plus", `Add a value to ${name}`, () => {
    inputs.push(input(""));
    add.before(inputs[inputs.length - 1]);
    inputs[inputs.length - 1].focus();
  });
  const differs = JSON.stringify(values) !== JSON.stringify(got);
  const note = differs && h("small", { class: "muted" }, `The grammar gives ${oneLine(got.slice(0, mostValues).join(", ")) || "nothing"}.`);
  const edited = () => inputs.some(({ value, defaultValue }) => value !== defaultValue);
  const read = () => (edited() ? inputs.map(({ value }) => value.trim().replaceAll(lineEnd, "\n")).filter(Boolean) : null);
  return { cells: [title, h("div", { class: "row" }, ...inputs, add, note)], read };
}

/** Saves what the user edits. With all fields in view, it also labels the others right. */
export function askForValues(page: Page, { row, text, got, expected, idle, column }: Correction, save: Save): Promise<unknown> {
  const all = (page.results.answer?.fields ?? []).filter((f) => (column === undefined ? !idle.includes(f.name) : f.column === column)).map(({ name }) => name);
  const fields = all.map((name) => {
    const values = Object.hasOwn(expected, name) ? expected[name] : (got[name] ?? []);
    return { name, empty: values.length === 0 && !got[name]?.length, ...valueInputs(name, values, got[name] ?? []) };
  });
  const form = h("div", { class: "correction" }, ...fields.flatMap(({ cells }) => cells));
  const hint = column === undefined ? "What you leave as it is counts as right." : "Only what you change is labelled.";
  const folded = fields.length > fewFields ? fields.filter(({ empty }) => empty) : [];
  const fold = (hidden: boolean) => folded.forEach(({ cells }) => cells.forEach((cell) => (cell.hidden = hidden)));
  const unfold = h("button", { class: "btn small", type: "button", hidden: folded.length === 0 }, `Show ${plural(folded.length, "empty field")}`);
  unfold.addEventListener("click", () => {
    fold(false);
    folded[0].cells[1].querySelector("input")?.focus();
    unfold.hidden = true;
  });
  fold(true);
  const done = formDialog({
    title: `Correct row ${rowName(row, parsedColumns(page)).join(" ").trim()}`,
    content: [wholeText(row, text, page.results.columns), form, h("div", { class: "row" }, h("span", { class: "muted spacer" }, hint), unfold)],
    submit: "Save",
    run: () => {
      const changes = fields.flatMap(({ name, read }): Change[] => {
        const values = read();
        return values ? [{ action: "cell", field: name, values }] : [];
      });
      return save(column === undefined ? [...changes, { action: "rest" }] : changes);
    },
  });
  const faulty = row.label?.mistakes[0]?.field;
  const inputs = [...form.querySelectorAll<HTMLInputElement>(":scope > :not([hidden]) input")];
  const first = inputs.find(({ ariaLabel }) => ariaLabel === faulty) ?? inputs.at(0);
  first?.focus();
  first?.select();
  return done;
}

/** Leaves out the white space at a span's ends, and gives null if that is all. */
export function trimSpan(text: string, { start, end }: Span): Span | null {
  const part = [...text].slice(start, end).join("");
  const [lead, tail] = [part.length - part.trimStart().length, part.length - part.trimEnd().length];
  return part.trim() === "" ? null : { start: start + lead, end: start + [...part].length - tail };
}

/** Lets the user select a part of a text of any length, by keyboard too, and name its field. */
export function askForSpan({ results }: Page, text: string, span: Span | null, save: Save): Promise<unknown> {
  const area = h("textarea", { class: "mono", rows: text.length > 200 ? 10 : 3, spellcheck: "false" });
  area.value = text.replaceAll("\r", " "); // which a textarea would drop before a line feed
  area.addEventListener("beforeinput", (event) => event.preventDefault()); // a read-only one has no caret
  const names = h("datalist", { id: "field-names" }, ...results.columns.map((value) => h("option", { value })));
  const name = h("input", { class: "mono", required: true, list: names.id, autocomplete: "off", spellcheck: "false" });
  const pointsTo = (units: number) => [...text.slice(0, units)].length;
  const unitsTo = (points: number) => [...text].slice(0, points).join("").length;
  const done = formDialog({
    title: "Label a part of the text",
    content: [field("Select the part", area), field("Its field", name, "The name of the capture that should take it."), names],
    submit: "Save",
    run: async () => {
      const chosen = trimSpan(text, { start: pointsTo(area.selectionStart), end: pointsTo(area.selectionEnd) });
      if (!chosen) throw new Error("Select a part of the text first.");
      await save([{ action: "span", field: name.value.trim(), ...chosen }]);
    },
  });
  const chosen = h("output", { class: "mono truncate" });
  const echo = () => (chosen.textContent = oneLine(area.value.slice(area.selectionStart, area.selectionEnd).slice(0, 200)));
  area.after(chosen);
  for (const event of ["select", "selectionchange"]) area.addEventListener(event, echo);
  area.setSelectionRange(unitsTo(span?.start ?? 0), unitsTo(span?.end ?? 0));
  echo();
  (span ? name : area).focus();
  return done;
}
