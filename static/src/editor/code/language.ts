// How grammars look in CodeMirror, on the editor page and elsewhere.

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

interface State {
  /** What the rest of the line is. A `clause` is an expression that ends with its bracket. */
  part: "head" | "pattern" | "directive" | "clause" | "value";
  /** Brackets open in an expression; the line runs on while there are any. */
  depth: number;
}

const quoted = /^"(?:[^"\\]|\\.)*"?/;

function expression(stream: StringStream, state: State): string | null {
  if (stream.match(quoted) || stream.match(/^'(?:[^'\\]|\\.)*'?/)) return "string";
  if (stream.match(/^`[^`]*`?/)) return "regexp";
  if (stream.match(/^\d[\d_]*(\.\d+)?(e[+-]?\d+)?/i) || stream.match(/^(true|false|nil|null)\b/)) return "number";
  if (stream.match(/^(not|and|or|in|matches|contains|startsWith|endsWith|let|if|else)\b/)) return "keyword";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) return /^\p{Lu}/u.test(stream.current()) ? "typeName" : null;
  const char = stream.next() ?? "";
  if ("([{".includes(char)) state.depth++;
  else if (")]}".includes(char) && state.depth > 0 && --state.depth === 0 && state.part === "clause") state.part = "pattern";
  return "operator";
}

function token(stream: StringStream, state: State): string | null {
  if (stream.sol() && state.depth === 0) state.part = "head";
  if (stream.eatSpace()) return null;
  if (state.depth === 0 && stream.match(/^#.*/)) return "comment";
  if (state.part === "clause" || state.part === "value") return expression(stream, state);

  const head = state.part === "head";
  if (head) state.part = "pattern";
  if (stream.match("=>")) {
    state.part = "value";
    return "keyword";
  }
  if (stream.match(/^@[\w-]*/)) {
    state.part = head ? "directive" : stream.peek() === "(" ? "clause" : "pattern";
    return "keyword";
  }
  if (stream.match(quoted)) {
    stream.match(/^c\b/);
    return "string";
  }
  if (state.part === "directive") {
    stream.match(/^[^\s"#]+/);
    return /^(as|list|grammar)$/.test(stream.current()) ? "keyword" : null;
  }
  if (stream.match(/^\[[^\]\s]*\]?/)) return head ? "typeName.definition" : "typeName";
  if (stream.match(/^`[^`]*`?/)) return "regexp";
  if (stream.match(/^(\+?=(?=\s)|[|?*+~!()\]])/)) return "operator";
  if (!stream.match(/^(?:(?!=>)[^\s[\]()|?*+~!"`#@])+/)) stream.next();
  return null;
}

/** The parser behind the colours. */
export const esp = StreamLanguage.define<State>({
  name: "esp",
  startState: () => ({ part: "head", depth: 0 }),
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
