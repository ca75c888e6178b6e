// Pieces of grammar outside the editor.

import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { highlightCode } from "@lezer/highlight";
import { colours, esp } from "../../grammar/language";
import { h, openDialog } from "../../lib/dom";
import { reading } from "./grammar";

/** A few lines, coloured. */
export function codeBlock(code: string): HTMLElement {
  const block = h("pre", { tabindex: 0 });
  const write = (text: string, classes: string) => block.append(classes ? h("span", { class: classes }, text) : text);
  highlightCode(code, esp.parser.parse(code), colours, write, () => block.append("\n"));
  return block;
}

/** Shows an imported grammar at a line. */
export function showImport(file: string, source: string, line: number): void {
  const parent = h("div", { class: "import-view" });
  openDialog(file, parent).classList.add("wide");
  const extensions = [
    reading,
    EditorState.readOnly.of(true),
    EditorView.contentAttributes.of({ "aria-label": file, tabindex: "0" }),
  ];
  const view = new EditorView({ parent, doc: source, extensions });
  const { from } = view.state.doc.line(Math.max(1, Math.min(line, view.state.doc.lines)));
  view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
  view.focus();
  parent.closest("dialog")?.addEventListener("close", () => view.destroy());
}
