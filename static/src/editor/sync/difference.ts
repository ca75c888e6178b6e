// Recovers an edit from the texts before and after it.

import { diff } from "@codemirror/merge";
import { ChangeSet } from "@codemirror/state";
import type { Edit } from "../../lib/messages";

const effort = { scanLimit: 5000, timeout: 1000 };
/** Pieces are compared as one UTF-16 unit each, and the units from here on are surrogates. */
const mostDistinctPieces = 0xd800;

/** A run of pieces, such as lines with their line ends, that others replace. */
export interface Hunk {
  from: number;
  before: string[];
  after: string[];
}

/** The smallest edits that turn `before`, which starts at `offset`, into `after`. */
export function editsBetween(before: string, after: string, offset = 0): Edit[] {
  if (before === after) return [];
  // Compared by UTF-16 units, two emoji seem half alike, and an insertion can pass for a replacement.
  if (/[\ud800-\udfff]/.test(before)) {
    return hunksOf([...before], [...after]).map((hunk) => {
      const from = offset + hunk.from;
      return { from, to: from + hunk.before.join("").length, insert: hunk.after.join("") };
    });
  }
  return diff(before, after, effort).map(({ fromA, toA, fromB, toB }) => ({
    from: offset + fromA,
    to: offset + toA,
    insert: after.slice(fromB, toB),
  }));
}

/** The runs of lines in which two texts differ. */
export function hunksBetween(before: string, after: string): Hunk[] {
  const [a, b] = [before, after].map((text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  return hunksOf(a, b);
}

function hunksOf(a: string[], b: string[]): Hunk[] {
  const units = new Map([...new Set([...a, ...b])].map((piece, i) => [piece, String.fromCharCode(i)]));
  if (units.size > mostDistinctPieces) return [{ from: 0, before: a, after: b }];
  const spell = (pieces: string[]) => pieces.map((piece) => units.get(piece)).join("");
  let [index, from] = [0, 0];
  return diff(spell(a), spell(b), effort).map(({ fromA, toA, fromB, toB }) => {
    while (index < fromA) from += a[index++].length;
    return { from, before: a.slice(fromA, toA), after: b.slice(fromB, toB) };
  });
}

/** The changes that turn one text into another. Lines come first, so that an edit does not slide into a similar line. */
export function difference(before: string, after: string): ChangeSet {
  const edits = hunksBetween(before, after).flatMap((hunk) => editsBetween(hunk.before.join(""), hunk.after.join(""), hunk.from));
  return ChangeSet.of(edits, before.length, "\n");
}

export function editsOf(changes: ChangeSet): Edit[] {
  const edits: Edit[] = [];
  changes.iterChanges((from, to, _from, _to, insert) => edits.push({ from, to, insert: insert.toString() }));
  return edits;
}
