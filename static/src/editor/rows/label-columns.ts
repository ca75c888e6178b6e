// The part of the load dialog that says where a file's labels are.

import { checkbox } from "../../dialogs/form";
import { fill, h } from "../../lib/dom";
import type { LabelImport } from "../../lib/messages";
import { plural } from "../../lib/text";
import type { Page } from "../page";

export interface LabelChoice {
  spans: boolean;
  expect: { field: string; column: string }[];
  force: boolean;
}

interface LabelColumns {
  element: HTMLElement;
  /** Offers the columns that do not hold the text, each as its name and the key that names it to the server. */
  show: (columns: [name: string, key: string][]) => void;
  choice: () => LabelChoice;
}

const fold = (name: string) => name.toLowerCase().replace(/[\s_-]/g, "");

/** With `wanted`, the file is loaded for its labels alone. */
export function labelColumns({ results, facts }: Page, wanted: boolean): LabelColumns {
  const fields = results.answer?.fields.map(({ name }) => name) ?? [];
  const spans = checkbox("Load the labels in the file’s spans and values");
  const force = checkbox("Replace labels that were made in the editor");
  const grid = h("div", { class: "label-columns" });
  const names = h("datalist", { id: "field-names" }, ...fields.map((value) => h("option", { value })));
  const hint = h("p", { class: "muted" }, "For each such column, name the capture or key that should have its values. An empty cell means that it should have none.");
  const table = h("details", { class: "more" }, h("summary", null, "Labels: columns that hold the right values"), h("div", { class: "stack" }, hint, grid), names);
  const element = h("div", { class: "stack" }, spans.element, table, force.element);
  /** By column, so that what was typed outlasts another reading. */
  const inputs = new Map<string, HTMLInputElement>();
  let offered: [name: string, key: string][] = [];
  let hasSpans = false;

  function choice(): LabelChoice {
    const named = offered.map(([, column]) => ({ field: inputs.get(column)?.value.trim() ?? "", column }));
    const expect = table.open ? named.filter(({ field }) => field !== "") : [];
    return { spans: hasSpans && spans.input.checked, expect, force: force.input.checked };
  }

  function draw(): void {
    const { spans: readsSpans, expect } = choice();
    spans.element.hidden = !hasSpans || expect.length > 0;
    force.element.hidden = !facts.corpus || (!readsSpans && expect.length === 0);
  }

  function inputFor(name: string, key: string): HTMLInputElement {
    const value = fields.find((field) => field === name) ?? fields.find((field) => fold(field) === fold(name));
    const input = inputs.get(key) ?? h("input", { value, list: names.id, placeholder: "not a label", autocomplete: "off", spellcheck: "false" });
    inputs.set(key, input);
    return input;
  }

  function show(columns: [string, string][]): void {
    const isSpans = (name: string) => /^spans$|^(values|rejected)\./i.test(name);
    hasSpans = columns.some(([name]) => isSpans(name));
    offered = columns.filter(([name]) => !/^(spans|unchecked_fields)$/i.test(name) && !(hasSpans && /^(values|rejected|partial|drawn)\b/i.test(name)));
    table.hidden = offered.length === 0;
    element.hidden = table.hidden && !hasSpans;
    table.open ||= wanted && !hasSpans;
    fill(grid, ...offered.map(([name, key]) => h("label", { class: "row" }, h("span", { class: "truncate", title: name }, name), inputFor(name, key))));
    draw();
  }

  spans.input.checked = element.hidden = true;
  element.addEventListener("input", draw);
  table.addEventListener("toggle", draw);
  return { element, show, choice };
}

/** Tells what became of a file's labels. */
export function importNotes({ saved, kept, conflicts }: LabelImport): string[] {
  return [
    saved > 0 && `The labels of ${plural(saved, "row")} were saved.`,
    kept > 0 && `${plural(kept, "row")} kept another label, which was made in the editor.`,
    conflicts > 0 && `${plural(conflicts, "row")} got the label of an earlier row with the same text.`,
  ].filter((note) => note !== false);
}
