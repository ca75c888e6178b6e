// Labels as files: exporting them, importing them for the corpus that is loaded, and deleting them all.

import { formDialog } from "../../dialogs/form";
import { api } from "../../lib/api";
import { type Child, h, toast } from "../../lib/dom";
import { download, saveFile } from "../../lib/files";
import type { LabelImport, Reading } from "../../lib/messages";
import type { Page } from "../page";
import type { LabelChoice } from "./label-columns";

const labelsPath = ({ facts }: Page) => `/grammars/${facts.name}/labels`;

export function importLabels(page: Page, file: File, reading: Reading, { expect, force }: LabelChoice): Promise<LabelImport> {
  const { format, encoding, sheet, delimiter, header_row, json_path, column } = reading;
  const query = new URLSearchParams({ filename: file.name, format, encoding, sheet, delimiter, header_row: `${header_row}`, json_path, column, force: `${force}` });
  for (const { field, column } of expect) query.append("expect", `${field}=${column}`);
  return api<LabelImport>(`POST ${labelsPath(page)}?${query.toString()}`, file);
}

async function exportTable(page: Page): Promise<void> {
  const table = await api<string>(`GET ${labelsPath(page)}?format=csv`);
  if (!table.trimEnd().includes("\n")) return toast("A table holds values, and these labels have none. Export them as JSONL.", "error");
  saveFile(`\uFEFF${table}`, `${page.facts.name}-labels.csv`); // the browser has dropped the mark that Excel needs
  toast("The table holds the labels’ values. Only JSONL also keeps spans, and rows that are just marked wrong.");
}

/** For the dialog that exports the results. */
export function labelExports({ commands }: Page): Child {
  const button = (format: string) => h("button", { class: "btn small", "data-command": `labels.${format.toLowerCase()}` }, format);
  return commands.available(["labels.jsonl"]).length > 0 && h("p", { class: "row muted" }, "Or export the labels:", button("JSONL"), button("CSV"));
}

export function addLabelFileCommands(page: Page): void {
  const { commands, config, results } = page;
  const labelled = () => !config.share && results.watch.data === "corpus" && !!results.stats?.score;
  const remove = () =>
    formDialog({
      title: "Delete all labels?",
      content: [h("p", null, "They are deleted for everybody who works on this grammar, and this cannot be undone. The corpus stays.")],
      submit: "Delete",
      danger: true,
      run: () => api(`DELETE ${labelsPath(page)}`),
    });
  commands.add(
    { id: "labels.jsonl", title: "Export the labels as JSONL", when: labelled, run: () => download(`/api/v1${labelsPath(page)}`) },
    { id: "labels.csv", title: "Export the labels’ values as CSV", when: labelled, run: () => exportTable(page) },
    { id: "labels.delete", title: "Delete all labels…", when: () => config.canEdit && labelled(), run: remove },
  );
}
