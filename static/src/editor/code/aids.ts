// Hover, formatting, wrapping and the other aids within the text. The server knows the language.

import { startCompletion } from "@codemirror/autocomplete";
import { redo, toggleComment, undo } from "@codemirror/commands";
import { gotoLine, openSearchPanel } from "@codemirror/search";
import { Compartment } from "@codemirror/state";
import { EditorView, hoverTooltip, type Tooltip } from "@codemirror/view";
import { h } from "../../lib/dom";
import { recall, remember } from "../../lib/preferences";
import type { Page } from "../page";
import { codeBlock } from "./code-block";
import { completion } from "./completion";

async function hover({ grammar }: Page, offset: number): Promise<Tooltip | null> {
  const answer = await grammar.ask("hover", { offset }).catch(() => null);
  if (!answer) return null;
  const dom = h(
    "div",
    { class: "hover-card" },
    h("strong", null, answer.title),
    answer.text && h("p", null, answer.text),
    answer.code && codeBlock(answer.code),
  );
  return { pos: answer.from, end: answer.to, above: true, create: () => ({ dom }) };
}

/** Ctrl+Z undoes the grammar's edits also from the buttons that make them, such as Apply. */
function undoFromButtons(view: EditorView, event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  const inField = event.target instanceof Element && event.target.closest("input, textarea, .cm-editor, dialog, #data");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || event.defaultPrevented || inField || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  (key === "y" || event.shiftKey ? redo : undo)(view);
}

export function mountAids(page: Page): void {
  const { grammar, commands, config } = page;
  const { view } = grammar;
  const when = () => config.canEdit;

  const wrapping = new Compartment();
  let wraps = recall("wrap") === "true";
  function toggleWrapping(): void {
    wraps = !wraps;
    remember("wrap", String(wraps));
    view.dispatch({ effects: wrapping.reconfigure(wraps ? EditorView.lineWrapping : []) });
  }

  grammar.extend(
    wrapping.of(wraps ? EditorView.lineWrapping : []),
    hoverTooltip((_, offset) => hover(page, offset), { hideOnChange: true, hoverTime: 400 }),
    EditorView.clickAddsSelectionRange.of((event) => event.altKey),
    config.canEdit ? completion(grammar) : [],
  );
  if (config.canEdit) addEventListener("keydown", (event) => undoFromButtons(view, event));
  commands.add(
    { id: "format", title: "Format the grammar", key: "Shift-Alt-f", when, run: () => grammar.change("format") },
    { id: "complete", title: "Complete", key: "Mod-Space", when, run: grammar.focusing(startCompletion) },
    { id: "comment", title: "Comment lines out, or in", key: "Mod-/", when, run: grammar.focusing(toggleComment) },
    { id: "wrap", title: "Wrap long lines, or not", key: "Alt-z", run: toggleWrapping },
    { id: "find", title: "Find and replace in the grammar", run: grammar.focusing(openSearchPanel) },
    { id: "line", title: "Go to a line…", run: grammar.focusing(gotoLine) },
  );
}
