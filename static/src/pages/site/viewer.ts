// A grammar's text, coloured and read-only.

import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { grammarLanguage } from "../../grammar/language";
import { nonce } from "../../lib/dom";

export function readOnly(label: string): Extension {
  return [
    grammarLanguage,
    lineNumbers(),
    EditorState.readOnly.of(true),
    EditorView.editable.of(false),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    EditorView.cspNonce.of(nonce),
  ];
}
