// Pieces of grammar outside the editor.

import { highlightCode } from "@lezer/highlight";
import { colours, esp } from "../../grammar/language";
import { h } from "../../lib/dom";

/** A few lines, coloured. */
export function codeBlock(code: string, scrolls = true): HTMLElement {
  const block = h("pre", { tabindex: scrolls && 0 });
  const write = (text: string, classes: string) => block.append(classes ? h("span", { class: classes }, text) : text);
  highlightCode(code, esp.parser.parse(code), colours, write, () => block.append("\n"));
  return block;
}
