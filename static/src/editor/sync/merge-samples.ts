// Merges edits to the samples, which are the lines of one document.
//
// Invariant: a sample is identified by its line end. It lasts as long as that
// character does, so typing never passes from one sample into another. A sample
// that one side deleted and the other edited stays, with the edit.

import { type ChangeDesc, ChangeSet, type Line, MapMode, type Text } from "@codemirror/state";
import type { Edit } from "../../lib/messages";
import { editsBetween, type Hunk, hunksBetween } from "./difference";
import { join, mergeEdits, type Merger, type Stretch } from "./merge";
import { encode, samplesIn } from "./sample-lines";

/** The share of its characters that a line must keep to count as edited, and not as replaced. */
const likeness = 2 / 3;
/** A hunk with more pairs of lines than this counts as replaced. */
const mostPairs = 2500;

export const samplesMerger: Merger = {
  difference: (before, after) => ChangeSet.of(hunksBetween(before, after).flatMap(hunkEdits), before.length),
  merge,
};

/** Where a line's end is after some changes, or null if they delete its sample. */
export function endAfter(line: Line, changes: ChangeDesc): number | null {
  return changes.mapPos(line.to, 1, MapMode.TrackAfter);
}

/** Takes the two most similar lines for one sample, and goes on with those above and below them. */
function hunkEdits({ from, before, after }: Hunk): Edit[] {
  const pair = before.length * after.length <= mostPairs ? closestPair(before, after) : null;
  if (!pair) return [{ from, to: from + before.join("").length, insert: after.join("") }];
  const [i, j] = pair;
  const start = from + before.slice(0, i).join("").length;
  return [
    ...hunkEdits({ from, before: before.slice(0, i), after: after.slice(0, j) }),
    ...editsBetween(before[i], after[j], start),
    ...hunkEdits({ from: start + before[i].length, before: before.slice(i + 1), after: after.slice(j + 1) }),
  ];
}

function closestPair(before: string[], after: string[]): [number, number] | null {
  let pair: [number, number] | null = null;
  let best = 0;
  before.forEach((a, i) =>
    after.forEach((b, j) => {
      const kept = editsBetween(a, b).reduce((length, { from, to }) => length - (to - from), a.length);
      const share = kept / Math.max(a.length, b.length);
      if (share > best && (share >= likeness || kept === a.length)) [pair, best] = [[i, j], share];
    }),
  );
  return pair;
}

/** What one side made of the base's lines, which are asked for in order. */
class Side {
  private readonly doc: Text;
  private done = 0;

  constructor(
    base: Text,
    private readonly changes: ChangeSet,
  ) {
    this.doc = changes.apply(base);
  }

  /** The samples that were added before a line, and the line with its end, or "" if it was deleted. */
  next(line: Line): { added: string; text: string } {
    const end = endAfter(line, this.changes);
    if (end === null) return { added: "", text: "" };
    const { from } = this.doc.lineAt(end);
    const added = this.doc.sliceString(this.done, from);
    this.done = end + 1;
    return { added, text: this.doc.sliceString(from, end + 1) };
  }
}

function merge(base: Text, mine: ChangeSet, theirs: ChangeSet) {
  const [me, them] = [new Side(base, mine), new Side(base, theirs)];
  const stretches: Stretch[] = [];
  for (let number = 1; number <= base.lines; number++) {
    const line = base.line(number);
    const old = base.sliceString(line.from, line.to + 1);
    const [a, b] = [me.next(line), them.next(line)];
    stretches.push({ mine: "", theirs: b.added, merged: b.added }, { mine: a.added, theirs: "", merged: a.added });
    const edited = [a.text, b.text].filter((text) => text !== old && text !== "");
    if (edited.length === 2) stretches.push(mergeLine(old, a.text, b.text));
    else stretches.push({ mine: a.text, theirs: b.text, merged: edited[0] ?? (a.text && b.text) });
  }
  return join(stretches);
}

/** Merges two edits of one sample. It compares the samples and not their lines, so that no escape is cut in two. */
function mergeLine(old: string, mine: string, theirs: string): Stretch {
  const [base, a, b] = [old, mine, theirs].map((line) => samplesIn(line)[0] ?? "");
  const stretches = mergeEdits(base, editsBetween(base, a), editsBetween(base, b));
  const merged = encode(stretches.map((stretch) => stretch.merged).join("")) + (old.endsWith("\n") ? "\n" : "");
  return { mine, theirs, merged, clash: stretches.some(({ clash }) => clash) };
}
