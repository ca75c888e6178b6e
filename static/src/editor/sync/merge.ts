// Merges two edits that were made to one text, each without knowing of the other.
//
// Invariant: whatever either side typed is in the result. Edits to different
// characters both apply, however close they are, and an edit that both made
// applies once. Where both rewrote the same characters, both versions of that
// word stay, and the merge reports the clash.

import { ChangeSet, Text } from "@codemirror/state";
import type { Edit } from "../../lib/messages";
import { difference, editsBetween, editsOf } from "./difference";

/** How far a clash is widened in either direction, in a script without spaces. */
const longestWord = 40;

export interface Merged {
  /** My edit, to apply after theirs. */
  mine: ChangeSet;
  /** Their edit, to apply after mine. */
  theirs: ChangeSet;
  /** The places where both versions were kept, as they read now. */
  clashes: string[];
}

/** How the edits of one kind of document are recovered and merged. */
export interface Merger {
  difference(before: string, after: string): ChangeSet;
  merge(base: Text, mine: ChangeSet, theirs: ChangeSet): Merged;
}

/** A stretch of the document as I have it, as they have it, and as it ends up. */
export interface Stretch {
  mine: string;
  theirs: string;
  merged: string;
  clash?: boolean;
}

/** A stretch of the base, with the edits that lie in it. */
interface Region {
  from: number;
  to: number;
  mine: Edit[];
  theirs: Edit[];
}

export const textMerger: Merger = {
  difference,
  merge: (base, mine, theirs) => join(mergeEdits(base.toString(), editsOf(mine), editsOf(theirs))),
};

/** Makes one merge of the stretches of a whole document. */
export function join(stretches: Stretch[]): Merged {
  function catchUp(side: "mine" | "theirs"): ChangeSet {
    let length = 0;
    const edits = stretches.flatMap((stretch) => {
      const from = length;
      length += stretch[side].length;
      return editsBetween(stretch[side], stretch.merged, from);
    });
    return ChangeSet.of(edits, length);
  }
  const clashes = stretches.filter(({ clash }) => clash).map(({ merged }) => merged.trim());
  return { mine: catchUp("theirs"), theirs: catchUp("mine"), clashes };
}

export function mergeEdits(base: string, mine: Edit[], theirs: Edit[]): Stretch[] {
  const stretches: Stretch[] = [];
  const keep = (text: string) => stretches.push({ mine: text, theirs: text, merged: text });
  let done = 0;
  for (const region of regionsOf(base, mine, theirs)) {
    keep(base.slice(done, region.from));
    stretches.push(mergeRegion(base, region));
    done = region.to;
  }
  keep(base.slice(done));
  return stretches;
}

/** Groups the edits that touch the same words. Retyped text counts only where it differs. */
function regionsOf(base: string, mine: Edit[], theirs: Edit[]): Region[] {
  const narrow = ({ from, to, insert }: Edit) => editsOf(difference(base.slice(from, to), insert)).map((edit) => shift(edit, from));
  const edits = [
    ...mine.flatMap(narrow).map((edit) => ({ edit, side: "mine" as const })),
    ...theirs.flatMap(narrow).map((edit) => ({ edit, side: "theirs" as const })),
  ].sort((a, b) => a.edit.from - b.edit.from);
  const regions: Region[] = [];
  for (const { edit, side } of edits) {
    const from = edit.from - (/[\p{L}\p{N}]*$/u.exec(base.slice(Math.max(0, edit.from - longestWord), edit.from))?.[0].length ?? 0);
    const to = edit.to + (/^[\p{L}\p{N}]*/u.exec(base.slice(edit.to, edit.to + longestWord))?.[0].length ?? 0);
    if (from > (regions.at(-1)?.to ?? -1)) regions.push({ from, to, mine: [], theirs: [] });
    const region = regions[regions.length - 1];
    region.to = Math.max(region.to, to);
    region[side].push(edit);
  }
  return regions;
}

function mergeRegion(base: string, region: Region): Stretch {
  const text = Text.of(base.slice(region.from, region.to).split("\n"));
  const apply = (edits: Edit[]) =>
    ChangeSet.of(
      edits.map((edit) => shift(edit, -region.from)),
      text.length,
      "\n",
    )
      .apply(text)
      .toString();
  const [mine, theirs] = [apply(region.mine), apply(region.theirs)];
  if (mine === theirs) return { mine, theirs, merged: mine };
  const own = region.mine.filter((a) => !region.theirs.some((b) => a.from === b.from && a.to === b.to && a.insert === b.insert));
  const rewrites = (edit: Edit) => edit.from < edit.to && edit.insert !== "";
  if (own.some((a) => rewrites(a) && region.theirs.some((b) => rewrites(b) && a.from < b.to && b.from < a.to)))
    return { mine, theirs, merged: `${theirs} ${mine}`, clash: true };
  // At one place, a new line goes before what is typed into the line that follows.
  const endsLine = ({ insert }: Edit) => Number(insert.endsWith("\n")) - Number(insert.startsWith("\n"));
  const edits = [...region.theirs, ...own].sort((a, b) => a.from - b.from || a.to - b.to || endsLine(b) - endsLine(a));
  return { mine, theirs, merged: apply(edits) };
}

function shift({ from, to, insert }: Edit, by: number): Edit {
  return { from: from + by, to: to + by, insert };
}
