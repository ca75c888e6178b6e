// A row's text with its matches and captures coloured in place.

import { h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { RowMatch } from "../../lib/messages";
import type { Span } from "../../views/host";

/** `chars` are the code points of the row's text from `offset` on, and `names` those of the captures. */
export function marked(chars: string[], offset: number, names: string[], matches: RowMatch[] = []): (Node | string)[] {
  const nodes: (Node | string)[] = [];
  const clamp = (position: number) => Math.max(0, Math.min(position - offset, chars.length));
  let at = 0;
  matches.forEach((match, index) => {
    const from = Math.max(at, clamp(match.start));
    const to = clamp(match.end);
    if (from >= to) return;
    // An inner capture comes later, and so is painted over the outer one.
    const columns = new Int32Array(to - from).fill(-1);
    for (const { start, end, column } of match.captures ?? []) {
      columns.fill(column, Math.max(0, clamp(start) - from), Math.max(0, clamp(end) - from));
    }
    const mark = h("mark", { "data-match": index });
    for (let start = 0, end = 1; start < columns.length; end++) {
      if (columns[end] === columns[start]) continue;
      const text = chars.slice(from + start, from + end).join("");
      mark.append(columns[start] < 0 ? text : h("span", { class: hueOf(columns[start]), title: names[columns[start]] }, text));
      start = end;
    }
    nodes.push(chars.slice(at, from).join(""), mark);
    at = to;
  });
  return [...nodes, chars.slice(at).join("")];
}

/** The part of an element's text that is selected, in code points from the element's `data-offset`. */
export function selectedSpan(element: HTMLElement): Span | null {
  const selection = getSelection();
  const range = selection?.rangeCount ? selection.getRangeAt(0) : null;
  if (!range || range.collapsed || !element.contains(range.startContainer)) return null;
  const lengthTo = (node: Node, offset: number) => {
    const before = new Range();
    before.selectNodeContents(element);
    if (element.contains(node)) before.setEnd(node, offset);
    return Number(element.dataset.offset) + [...before.toString()].length;
  };
  return { start: lengthTo(range.startContainer, range.startOffset), end: lengthTo(range.endContainer, range.endOffset) };
}

/** The reverse of selectedSpan. */
export function rangeOf(element: HTMLElement, span: Span): Range {
  const range = new Range();
  range.setStart(element, 0);
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  let at = Number(element.dataset.offset);
  for (let node = walker.nextNode(); node && at < span.end; node = walker.nextNode()) {
    const chars = [...(node.nodeValue ?? "")];
    const unitsTo = (position: number) => chars.slice(0, position - at).join("").length;
    if (at <= span.start) range.setStart(node, unitsTo(span.start));
    range.setEnd(node, unitsTo(span.end));
    at += chars.length;
  }
  return range;
}
