// A row's text with its matches and captures coloured in place.

import { h } from "../../lib/dom";
import type { RowMatch } from "../sync/messages";
import type { Span } from "../shell/view";

const hues = 6;

export function hueOf(column: number): string {
  return `hue-${column % hues}`;
}

/** Stands for a line end where a text must stay on one line. */
export const lineEnd = "↵";

/** Puts a text on one line, character for character. */
export function oneLine(text: string): string {
  return text.replace(/\n/g, lineEnd).replace(/[\t\r\f\v\u2028\u2029]/g, " ");
}

/** `chars` are the code points of the row's text from `offset` on. */
export function marked(chars: string[], offset: number, matches: RowMatch[] = []): (Node | string)[] {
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
      mark.append(columns[start] < 0 ? text : h("span", { class: hueOf(columns[start]) }, text));
      start = end;
    }
    nodes.push(chars.slice(at, from).join(""), mark);
    at = to;
  });
  return [...nodes, chars.slice(at).join("")];
}

/** Writes a value as the grammar would: `{value: 7, unit: "kg"}`. */
export function prettyValue(cell: string): string {
  if (!/^[{[]/.test(cell)) return oneLine(cell);
  return cell.replace(/"(\w+)":|"(?:[^"\\]|\\.)*":?|,(?! )/g, (token, key?: string) =>
    key ? `${key}: ` : /[,:]$/.test(token) ? `${token} ` : token,
  );
}

/** The same for a narrow place: without the keys that have no value. */
export function briefValue(cell: string): string {
  if (!/^[{[]/.test(cell)) return oneLine(cell);
  return prettyValue(cell.replace(/,"\w+":null|"\w+":null,|("(?:[^"\\]|\\.)*")/g, "$1"));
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
