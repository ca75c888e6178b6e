// Turning a regular expression or ABNF into a grammar, from the menu or when one is pasted.

import { field, formDialog, nameInput } from "../../dialogs/form";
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

/** Where the result goes if the draft has rules of its own. `name` is null once the user has chosen to replace them. */
function destination(draft: string): { element: HTMLElement; name: () => string | null } {
  const place = h("select", null, h("option", null, "In a new grammar"), h("option", null, "In place of this draft"));
  const name = nameInput(`${draft.slice(0, 56)}-pattern`);
  name.autofocus = false;
  const nameField = field("Name", name);
  const hint = h("p", { class: "muted" });
  function draw(): void {
    nameField.hidden = name.disabled = place.selectedIndex > 0;
    hint.textContent = name.disabled ? "This replaces the whole draft. Undo brings it back." : `This draft stays as it was, and can use the new one: @annotator Name grammar ${name.value}@draft`;
  }
  const element = h("div", { class: "stack", oninput: draw }, h("div", { class: "row" }, field("Put it", place), nameField), hint);
  draw();
  return { element, name: () => (name.disabled ? null : name.value) };
}

/** Shows a text beside the grammar that it becomes, and keeps that. `unpaste` takes a pasted text out of the draft again. */
async function openConverter({ grammar, facts, whenSaved }: Page, text: string, hasRules: boolean, unpaste?: () => void): Promise<void> {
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

  const target = hasRules ? destination(facts.name) : null;
  const asked = formDialog({
    title: "Convert to a grammar",
    content: [
      field("Pattern or rules", area),
      h("div", { class: "row" }, field("Read as", from), field("Root", root)),
      outcome,
      target?.element,
    ],
    submit: hasRules ? "Convert" : "Use as the grammar",
    cancel: text === "" ? undefined : "Keep as pasted",
    run: async () => {
      const insert = await convert().catch((error: unknown) => {
        throw error instanceof ApiError && error.diagnostics.length > 0 ? new Error("Correct the errors above first.") : error;
      });
      const name = target?.name();
      if (!name) return grammar.apply([{ from: 0, to: grammar.view.state.doc.length, insert }]);
      await api(`PUT /grammars/${name}`, { source: insert }, { headers: { "If-None-Match": "*" } });
      unpaste?.();
      await whenSaved().catch(() => undefined); // the browser keeps what is not saved
      location.assign(`/g/${name}`);
    },
  });
  area.closest("dialog")?.classList.add("wide", "converter");
  // An Enter that follows a paste from habit must not leave a draft.
  if (text !== "") area.closest("form")?.querySelector<HTMLElement>(hasRules ? "footer .btn" : ".primary")?.focus();
  await asked;
  latest.abort();
  grammar.view.focus();
}

export function addPatternPasting(page: Page): void {
  const { commands, config, grammar } = page;
  const hasContent = (source: string) => !config.starters.includes(source.replace(/^@locale [\w-]+$\n?/gm, "").trim());
  const run = () => openConverter(page, "", hasContent(grammar.source));
  commands.add({ id: "convert", title: "Convert a regular expression or ABNF…", when: () => config.canEdit, run });

  // The paste itself goes through, so nothing is lost if the guess is wrong.
  grammar.on("update", ({ transactions }) => {
    const paste = transactions.find((transaction) => transaction.isUserEvent("input.paste"));
    paste?.changes.iterChanges((from, to, start, end, inserted) => {
      const { doc } = paste.startState;
      const beside = doc.sliceString(doc.lineAt(from).from, from) + doc.sliceString(to, doc.lineAt(to).to);
      const text = inserted.toString();
      if (beside.trim() !== "" || !guessNotation(text) || document.querySelector(":modal")) return;
      const unpaste = () => grammar.view.state.sliceDoc(start, end) === text && grammar.apply([{ from: start, to: end, insert: doc.sliceString(from, to) }]);
      openConverter(page, text, hasContent(doc.sliceString(0, from) + doc.sliceString(to)), unpaste).catch(report);
    });
  });
}
