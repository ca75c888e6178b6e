// How the values of captures are written in the page.

import type { Row } from "../../lib/messages";
import { count, oneLine } from "../../lib/text";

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

/** Makes tabs visible, and with `ends` also the spaces at a text's ends. Each character stays one character. */
export function showSpaces(text: string, ends: boolean): string {
  const tabbed = text.replaceAll("\t", "→");
  if (!ends) return tabbed;
  const [from, to] = [text.length - text.trimStart().length, text.trimEnd().length];
  return tabbed.replace(/[^\S\n]/g, (space, at: number) => (at < from || at >= to ? "␣" : space));
}

/** Writes a number of trees, which may have thousands of digits. */
export function treeCount(trees: string): string {
  if (trees === "infinite") return "∞";
  if (trees.endsWith("…")) return `over 1e${trees.length - 2}`;
  return trees.length > 12 ? `${trees[0]}.${trees[1]}e${trees.length - 1}` : count(Number(trees));
}

/** "60 of 5,000 values", if a cell is cut. */
export function cutNote({ cuts }: Row, cell: number): string | undefined {
  const cut = cuts?.find(({ column }) => column === cell);
  return cut && `${count(cut.shown)} of ${count(cut.total)} ${cut.unit}`;
}
