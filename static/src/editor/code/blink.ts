// The cursor blinks by a timer. Under a CSS animation the browser makes frames without
// pause, and a key must then wait for the next one, which delays its rows by as much.

import type { Extension } from "@codemirror/state";
import { drawSelection, ViewPlugin } from "@codemirror/view";

const halfBlink = 600;

const blink = ViewPlugin.define((view) => {
  const { classList } = view.scrollDOM;
  let timer = 0;
  return {
    update({ selectionSet, docChanged, focusChanged }) {
      if (!selectionSet && !docChanged && !focusChanged) return;
      clearInterval(timer);
      classList.toggle("blinked", false);
      if (view.hasFocus) timer = window.setInterval(() => classList.toggle("blinked"), halfBlink);
    },
    destroy: () => clearInterval(timer),
  };
});

export const blinkingSelection: Extension = [drawSelection({ cursorBlinkRate: 0 }), blink];
