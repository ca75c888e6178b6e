// Turning a regular expression or ABNF into the grammar, from the menu or when one is pasted.

import { field, formDialog } from "../../dialogs/form";
import { guessNotation } from "../../grammar/notations";
import { api, ApiError, query } from "../../lib/api";
import { h } from "../../lib/dom";
import { isCancelled, messageOf, report } from "../../lib/errors";
import { type Diagnostic, notations } from "../../lib/messages";
import { codeBlock } from "../code/code-block";
import type { Page } from "../page";
import "./patterns.css";

const typingPause = 200; // ms
const maxPreviewed = 20_000; // characters
const maxFaults = 50;

/** Selects the text that a diagnostic is about. */
function select(area: HTMLTextAreaElement, { line, column, end_line, end_column }: Diagnostic): void {
  const lines = area.value.split("\n");
  const offset = (line: number, column: number) =>
    [...lines.slice(0, line - 1), Array.from(lines[line - 1] ?? "").slice(0, column - 1).join("")].join("\n").length;
  area.setSelectionRange(offset(line, column), offset(line, column));
  area.focus(); // which scrolls to the caret
  area.setSelectionRange(offset(line, column), offset(end_line, end_column));
}

function faults(area: HTMLTextAreaElement, error: unknown): HTMLElement {
  const diagnostics = error instanceof ApiError ? error.diagnostics.slice(0, maxFaults) : [];
  const item = (d: Diagnostic) =>
    h("li", null, h("button", { type: "button", onclick: () => select(area, d) }, `Line ${d.line}, column ${d.column}`), `: ${d.message}`);
  return h("div", { class: "notice error", role: "alert" }, diagnostics.length > 0 ? h("ul", null, ...diagnostics.map(item)) : messageOf(error));
}

/** Shows a text beside the grammar that it becomes, and makes that the draft. */
async function openConverter({ grammar }: Page, text: string, replaces: boolean): Promise<void> {
  const choices = notations.filter(({ translated }) => translated).map(({ name, title }) => h("option", { value: name }, title));
  const from = h("select", null, ...choices);
  const root = h("input", { autocomplete: "off", spellcheck: "false" });
  const area = h("textarea", { class: "mono", rows: 7, wrap: "off", spellcheck: "false", required: true, autofocus: text === "" });
  const outcome = h("div", { class: "converted" });
  const convert = (signal?: AbortSignal) =>
    api<string>(`POST /convert${query({ from: from.value, root: root.value.trim() })}`, new Blob([area.value]), { signal });

  let latest = new AbortController();
  async function preview(pause: number): Promise<void> {
    latest.abort();
    const { signal } = (latest = new AbortController());
    root.placeholder = from.value === "abnf" ? "the first rule" : "Match";
    if (area.value.trim() === "") return outcome.replaceChildren();
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      const source = await convert(signal);
      outcome.replaceChildren(codeBlock(source.length > maxPreviewed ? `${source.slice(0, maxPreviewed)}…` : source));
    } catch (error) {
      if (!isCancelled(error)) outcome.replaceChildren(faults(area, error));
    }
  }

  let chosen = false;
  const guess = () => (from.value = (chosen ? null : guessNotation(area.value)) ?? from.value);
  from.addEventListener("input", () => (chosen = true));
  area.addEventListener("input", guess);
  for (const control of [from, root, area]) control.addEventListener("input", () => void preview(typingPause));
  [area.value, from.value] = [text, "regex"];
  guess();
  void preview(0);

  const asked = formDialog({
    title: "Convert to a grammar",
    content: [
      field("Pattern or rules", area),
      h("div", { class: "row" }, field("Read as", from), field("Root", root)),
      outcome,
      replaces && h("p", null, "This replaces the whole draft. Undo brings it back."),
    ],
    submit: replaces ? "Replace the draft" : "Use as the grammar",
    cancel: text === "" ? undefined : "Keep as pasted",
    run: async () => {
      const insert = await convert().catch((error: unknown) => {
        throw error instanceof ApiError && error.diagnostics.length > 0 ? new Error("Correct the errors above first.") : error;
      });
      grammar.apply([{ from: 0, to: grammar.view.state.doc.length, insert }]);
    },
  });
  area.closest("dialog")?.classList.add("wide", "converter");
  // An Enter that follows a paste from habit must not replace a draft.
  if (text !== "") area.closest("form")?.querySelector<HTMLElement>(replaces ? "footer .btn" : ".primary")?.focus();
  await asked;
  latest.abort();
  grammar.view.focus();
}

export function addPatternPasting(page: Page): void {
  const { commands, config, grammar } = page;
  const hasContent = (source: string) => /^(?!@locale )[ \t]*\S/m.test(source);
  const run = () => openConverter(page, "", hasContent(grammar.source));
  commands.add({ id: "convert", title: "Convert a regular expression or ABNF…", when: () => config.canEdit, run });

  // The paste itself goes through, so nothing is lost if the guess is wrong.
  grammar.on("update", ({ transactions }) => {
    const paste = transactions.find((transaction) => transaction.isUserEvent("input.paste"));
    paste?.changes.iterChanges((from, to, _start, _end, inserted) => {
      const { doc } = paste.startState;
      const beside = doc.sliceString(doc.lineAt(from).from, from) + doc.sliceString(to, doc.lineAt(to).to);
      const text = inserted.toString();
      if (beside.trim() !== "" || !guessNotation(text) || document.querySelector(":modal")) return;
      openConverter(page, text, hasContent(doc.sliceString(0, from) + doc.sliceString(to))).catch(report);
    });
  });
}
