// Values and counts of trees, as the pages write them.

import { count, oneLine } from "./text";

/** Writes a value as the grammar would: `{value: 7, unit: "kg"}`. */
export function prettyValue(cell: string): string {
  if (!/^[{[]/.test(cell)) return oneLine(cell);
  return cell.replace(/"([\p{L}_][\p{L}\p{N}_]*)":|"(?:[^"\\]|\\.)*":?|,(?! )/gu, (token, key?: string) =>
    key ? `${key}: ` : /[,:]$/.test(token) ? `${token} ` : token,
  );
}

/** Writes a number of trees, which may have thousands of digits. */
export function treeCount(trees: string): string {
  if (trees === "infinite") return "∞";
  if (trees.endsWith("…")) return `over 1e${trees.length - 2}`;
  return trees.length > 12 ? `${trees[0]}.${trees[1]}e${trees.length - 1}` : count(Number(trees));
}
