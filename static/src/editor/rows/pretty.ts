// How the values of captures are written in the page.

import type { Row } from "../../lib/messages";
import { count, oneLine } from "../../lib/text";
import { prettyValue } from "../../lib/values";

/** A value for a narrow place: without the keys that have no value. */
export function briefValue(cell: string): string {
  if (!/^[{[]/.test(cell)) return oneLine(cell);
  return prettyValue(cell.replace(/,"\w+":null|"\w+":null,|("(?:[^"\\]|\\.)*")/g, "$1"));
}

/** Makes tabs visible, and with `ends` also the spaces at a text's ends. Each character stays one character. */
export function showSpaces(text: string, ends: boolean): string {
  const tabbed = text.replaceAll("\t", "→");
  if (!ends) return tabbed;
  const [from, to] = [text.length - text.trimStart().length, text.trimEnd().length];
  return tabbed.replace(/[^\S\n]/g, (space, at: number) => (at < from || at >= to ? "␣" : space));
}

/** "60 of 5,000 values", if a cell is cut. */
export function cutNote({ cuts }: Row, cell: number): string | undefined {
  const cut = cuts?.find(({ column }) => column === cell);
  return cut && `${count(cut.shown)} of ${count(cut.total)} ${cut.unit}`;
}
