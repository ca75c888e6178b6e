// What can be done with samples, and with the selected row.

import { count, h, openDialog, plural, toast } from "../lib/dom";
import { hueOf, marked, prettyValue } from "./marks";
import { type Page, sentence } from "./page";
import type { Row } from "./protocol";
import { unfiltered } from "./results";
import type { Table } from "./table";

const generated = 8;
const shownChars = 200_000;

/** Shows all of a row. A sample can be edited there, line ends and all. */
function openRow({ results, samples }: Page, row: Row, text: string): void {
  const chars = [...text.slice(0, shownChars)];
  const whole = h(
    "div",
    { class: "whole-text", tabindex: 0, role: "group", "aria-label": "Text" },
    ...marked(chars, 0, row.matches),
    text.length > shownChars && "…",
  );
  const names = [...results.columns, "Result"];
  const cell = (value: string, i: number) =>
    h(
      "tr",
      null,
      h("th", { scope: "row", class: i < names.length - 1 ? `capture ${hueOf(i)}` : "" }, names[i]),
      h("td", { class: "mono" }, prettyValue(value)),
    );
  const details = [
    row.message && h("p", { class: "notice warning" }, sentence(row.message)),
    row.status === "no_match" && h("p", { class: "muted" }, "This row does not match."),
    row.status === "match" && h("table", { class: "table" }, h("tbody", null, ...(row.cells ?? []).map(cell))),
    row.was && h("p", { class: "muted" }, `Under the baseline: ${row.was}`),
  ];
  const body = h("div", { class: "stack" }, whole, ...details);
  const dialog = openDialog(
    `Row ${count(row.index + 1)}${row.status === "match" ? ` · ${plural(row.matches?.length ?? 0, "match", "matches")}` : ""}`,
    body,
  );
  dialog.classList.add("wide");
  whole.querySelector("mark")?.scrollIntoView({ block: "nearest" });
  if (results.watch.data !== "samples") return;

  let index = row.index;
  dialog.addEventListener(
    "close",
    samples.on("change", (move) => (index = move(index))),
  );
  const area = h("textarea", { class: "mono", rows: 14, spellcheck: "false", "aria-label": "Sample" });
  area.value = text;
  area.addEventListener("input", () => index < samples.texts.length && samples.set(index, area.value));
  const edit = h("button", { class: "btn" }, "Edit");
  edit.addEventListener("click", () => {
    body.replaceChildren(area);
    edit.replaceWith(h("button", { class: "btn primary", onclick: () => dialog.close() }, "Done"));
    area.focus();
  });
  dialog.append(h("footer", null, edit));
}

export function addRowCommands(page: Page, table: Table): void {
  const { results, samples, commands, grammar, config, socket } = page;
  const current = () => results.selected ?? results.rowAt(results.position ?? -1);
  const hasRow = () => results.total > 0;
  const isSample = () => hasRow() && results.watch.data === "samples";
  const withRow = (use: (row: Row, text: string) => unknown) => async () => {
    const row = current();
    if (row) await use(row, await results.textOf(row));
  };
  const keepAs = (action: string) =>
    withRow(
      async (_, text) =>
        (await grammar.change(action, { text })).length === 0 && toast(`The grammar has this @${action} already.`),
    );

  async function generate(): Promise<void> {
    const seed = Math.floor(Math.random() * 2 ** 31);
    const texts = (await socket.request<string[]>("generate", { count: generated, seed })).filter(
      (text) => !samples.texts.includes(text),
    );
    if (texts.length === 0) return toast("No sentence came up that is not a sample already.");
    if (!samples.insert(texts)) return;
    results.choose({ data: "samples", ...unfiltered });
    table.go(samples.texts.length - 1);
  }

  function remove(): void {
    samples.remove(results.watch.selected);
    toast("The sample was deleted. Undo in the table brings it back.");
  }

  const editable = () => config.canEdit && hasRow();
  commands.add(
    {
      id: "sample.add",
      title: config.canEdit ? "Add a sample" : "Try your own text",
      key: "Alt-n",
      run: () => table.editor.add(),
    },
    { id: "sample.generate", title: "Generate samples that the grammar accepts", run: generate },
    {
      id: "sample.edit",
      title: "Edit the selected sample",
      when: isSample,
      run: () => table.editor.edit(results.watch.selected),
    },
    { id: "sample.delete", title: "Delete the selected sample", when: isSample, run: remove },
    { id: "sample.undo", title: "Undo the last change to the samples", run: () => samples.undo() },
    { id: "row.example", title: "Keep the selected row as an @example", when: editable, run: keepAs("example") },
    { id: "row.reject", title: "Keep the selected row as a @reject", when: editable, run: keepAs("reject") },
    { id: "row.open", title: "Open the selected row", when: hasRow, run: withRow((row, text) => openRow(page, row, text)) },
    {
      id: "row.sample",
      title: "Copy the selected row to the samples",
      when: () => hasRow() && !isSample(),
      run: withRow((_, text) => samples.insert([text]) && toast("The row is now a sample too.")),
    },
  );
}
