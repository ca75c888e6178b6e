// Labelling the selected row of the corpus: a verdict, a correction, or a span. Each is saved at once, and can be undone.

import { h, toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import type { Row } from "../../lib/messages";
import type { Span } from "../../views/host";
import { keyLabel } from "../../widgets/commands";
import { openMenu, openPalette } from "../../widgets/palette";
import type { Page } from "../page";
import { askForSpan, askForValues, trimSpan } from "./label-dialogs";
import type { Change } from "./labeller";
import type { Table } from "./table";

/** With more captures, their menu would not fit, and a list that narrows as one types takes its place. */
const listedFields = 12;

export function mountLabelling(page: Page, table: Table): void {
  const { results, commands, config, labeller } = page;
  const inCorpus = () => config.canEdit && results.watch.data === "corpus";
  const when = () => inCorpus() && results.current !== null && results.current.status !== "pending";
  let selection: Span | null = null;
  let introduced = false;

  /** Makes a command's work of something to do with the selected row, as it is shown now. */
  const withRow = (use: (row: Row, save: (changes: Change[]) => Promise<void>) => unknown) => () => {
    const { current: row, answer } = results;
    const corpus = page.facts.corpus?.id;
    return row && answer && use(row, (changes) => labeller.change(row.index, answer.revision, changes, corpus));
  };

  const verdict = (action: "confirm" | "rest" | "wrong") =>
    withRow(async (row, save) => {
      table.element.focus();
      if (!table.textCell(results.origin)) return table.go(results.origin); // no verdict on a row that is out of sight
      table.go(results.origin + 1);
      await save([{ action }]);
      const replaced = row.label?.verdict === (action === "wrong" ? "right" : "wrong") && action !== "rest";
      if (replaced || !introduced) toast(`The label was ${replaced ? "replaced" : "saved"}. ${keyLabel("Mod-z")} undoes that.`);
      introduced = true;
    });

  const correct = (column?: string) =>
    withRow(async (row, save) => {
      const [text, values] = await Promise.all([results.textOf(row), page.socket.request("fields", { index: row.index })]);
      await askForValues(page, { row, text, column, ...values }, save);
    });

  /** Offers the captures' names under the selected text. */
  const pickField = withRow(async (row, save) => {
    const [chosen, box] = [selection, table.selectionBox()];
    const text = await results.textOf(row);
    const span = chosen && trimSpan(text, chosen);
    const unwritten = Object.keys(results.stats?.score?.fields ?? {}).filter((name) => !results.answer?.fields.some((f) => f.name === name));
    const names = [...results.columns, ...unwritten];
    if (!span || !box || names.length === 0) return askForSpan(page, text, span, save);
    const mark = (field: string) => void save([{ action: "span", field, ...span }]).then(() => getSelection()?.removeAllRanges(), report);
    table.element.focus();
    const other = { title: "Another field…", run: () => void askForSpan(page, text, span, save) };
    const choices = [...names.map((name) => ({ title: name, run: () => mark(name) })), other];
    return names.length > listedFields ? openPalette("Label the selected text as", choices) : openMenu(box, choices);
  });

  const offer = h("button", { class: "btn small mark-offer", "data-command": "label.span", hidden: true }, "Label as…", h("kbd", null, "L"));
  offer.addEventListener("mousedown", (event) => event.preventDefault()); // which would end the selection
  document.body.append(offer);
  function placeOffer(): void {
    const box = selection && when() ? table.selectionBox() : null;
    if (!box && offer.hidden) return;
    offer.hidden = !box;
    if (box) Object.assign(offer.style, { left: `${Math.min(box.left, innerWidth - 130)}px`, top: `${box.bottom + 6}px` });
  }
  table.on("selection", (span) => (selection = span));
  table.on("correct", (column) => when() && void Promise.resolve(correct(column)()).catch(report));
  document.addEventListener("selectionchange", placeOffer);
  document.addEventListener("scroll", placeOffer, true);
  results.on("rows", placeOffer);

  async function step(way: "undo" | "redo"): Promise<void> {
    const index = await labeller.step(way);
    if (index === undefined) toast(`There is no change of a label to ${way}.`);
    else results.seek(index);
  }

  const partly = () => when() && !!results.current?.label?.open.length;
  const labelled = () => when() && !!results.current?.label;
  commands.add(
    { id: "label.right", title: "Label the selected row right (Y)", when, run: verdict("confirm") },
    { id: "label.rest", title: "Label the selected row’s unchecked fields right (Shift Y)", when: partly, run: verdict("rest") },
    { id: "label.wrong", title: "Label the selected row wrong (N)", when, run: verdict("wrong") },
    { id: "label.correct", title: "Correct the selected row’s values… (C)", when, run: correct() },
    { id: "label.span", title: "Label a part of the selected row’s text… (L)", when, run: pickField },
    { id: "label.clear", title: "Remove the selected row’s label (Delete)", when: labelled, run: withRow((_, save) => save([{ action: "set" }])) },
    { id: "label.undo", title: "Undo the last change to the labels", when: inCorpus, run: () => step("undo") },
    { id: "label.redo", title: "Redo the last change to the labels", when: inCorpus, run: () => step("redo") },
  );
}
