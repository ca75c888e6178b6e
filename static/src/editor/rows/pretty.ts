// How the values of captures are written in the page.

import { oneLine } from "../../lib/text";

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
