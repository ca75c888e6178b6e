// A grammar's text, coloured, outside the editor.

import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { grammarLanguage } from "../../grammar/language";
import { nonce } from "../../lib/dom";

export function grammarText(label: string): Extension {
  return [grammarLanguage, lineNumbers(), EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }), EditorView.cspNonce.of(nonce)];
}

export function readOnly(label: string): Extension {
  return [grammarText(label), EditorState.readOnly.of(true), EditorView.editable.of(false)];
}
