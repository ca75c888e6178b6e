// What can be done with samples, and with the selected row.

import { toast } from "../../lib/dom";
import type { Row } from "../../lib/messages";
import { keyLabel } from "../../widgets/commands";
import type { Page } from "../page";
import { unfiltered } from "./results";
import { editInDialog, openRow } from "./row-dialog";
import type { Table } from "./table";

const generated = 8;

export function addRowCommands(page: Page, table: Table): void {
  const { results, samples, commands, grammar, config, socket, facts } = page;
  const hasRow = () => results.index !== null;
  const isSample = () => hasRow() && results.watch.data === "samples";
  const withRow = (use: (row: Row, text: string) => unknown) => async () => {
    const row = results.current;
    if (row) await use(row, await results.textOf(row));
  };
  const keepAs = (action: "example" | "reject") =>
    withRow(async ({ now = facts.now }, text) => {
      const input = results.watch.data === "corpus" && facts.corpus?.input.replace("page", "html");
      // An example is read as the grammar says, and would not keep the values that the row shows.
      if (input && input !== grammar.settings?.input) toast(`This row is read as ${input}. Add “@input ${input}” to the grammar first.`);
      else if ((await grammar.change(action, { text, now })).length === 0) toast(`The grammar has this @${action} already.`);
    });

  async function generate(): Promise<void> {
    const seed = Math.floor(Math.random() * 2 ** 31);
    const texts = (await socket.request("generate", { count: generated, seed })).filter(
      (text) => !samples.texts.includes(text),
    );
    if (texts.length === 0) return toast("No sentence came up that is not a sample already.");
    if (!samples.insert(texts)) return;
    results.choose({ data: "samples", ...unfiltered });
    table.go(samples.texts.length - 1);
  }

  const withIndex = (use: (index: number) => void) => () => results.index !== null && use(results.index);

  function remove(index: number): void {
    table.element.focus();
    samples.remove(index);
    toast(`The sample was deleted. ${keyLabel("Mod-z")} in the table brings it back.`);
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
      run: withIndex((index) => table.editor.edit(index)),
    },
    {
      id: "sample.write",
      title: "Edit the selected sample in a dialog",
      when: isSample,
      run: withIndex((index) => editInDialog(page, index)),
    },
    { id: "sample.delete", title: "Delete the selected sample", when: isSample, run: withIndex(remove) },
    { id: "sample.undo", title: "Undo the last change to the samples", run: () => samples.undo() },
    { id: "sample.redo", title: "Redo the last change to the samples", run: () => samples.redo() },
    { id: "row.example", title: "Keep the selected row as an @example", key: "Alt-e", when: editable, run: keepAs("example") },
    { id: "row.reject", title: "Keep the selected row as a @reject", key: "Alt-r", when: editable, run: keepAs("reject") },
    { id: "row.open", title: "Open the selected row", when: hasRow, run: withRow((row, text) => openRow(page, row, text)) },
    {
      id: "row.sample",
      title: "Copy the selected row to the samples",
      when: () => hasRow() && !isSample(),
      run: withRow((_, text) => samples.insert([text]) && toast("The row is now a sample too.")),
    },
  );
}
