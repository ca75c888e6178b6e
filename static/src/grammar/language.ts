// How grammars look in CodeMirror, on the editor page and elsewhere.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { startState, token } from "./syntax";

/** The parser behind the colours. */
export const esp = StreamLanguage.define({
  name: "esp",
  startState,
  token,
  languageData: { commentTokens: { line: "#" }, closeBrackets: { brackets: ["(", "[", "{", '"', "`"] } },
});

/** The colours themselves. */
export const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--syntax-comment)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--syntax-keyword)" },
  { tag: tags.typeName, color: "var(--syntax-name)" },
  { tag: tags.definition(tags.typeName), color: "var(--syntax-name)", fontWeight: "650" },
  { tag: tags.string, color: "var(--syntax-string)" },
  { tag: tags.regexp, color: "var(--syntax-regexp)" },
  { tag: tags.number, color: "var(--syntax-number)" },
  { tag: tags.operator, color: "var(--text-muted)" },
]);

const theme = EditorView.theme({
  "&": { color: "var(--text)", backgroundColor: "var(--bg)", fontSize: "12.5px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", fontVariantLigatures: "none", lineHeight: "20px" },
  ".cm-content": { caretColor: "var(--text)" },
  ".cm-cursor, .cm-dropCursor": { borderLeft: "2px solid var(--accent)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "var(--selection)",
  },
  ".cm-gutters": { border: "none", backgroundColor: "var(--bg)", color: "var(--text-muted)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "34px", fontSize: "11px" },
  ".cm-specialChar": { color: "var(--danger)" },
});

/** Highlighting and theme. An editor also needs `EditorView.cspNonce`. */
export const grammarLanguage: Extension = [esp, syntaxHighlighting(colours), theme];
