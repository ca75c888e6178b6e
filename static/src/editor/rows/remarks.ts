// On one line: where a row is wrong, and what an edit changed in it.

import { type Child, h } from "../../lib/dom";
import type { Row, RowLabel, RowMistake } from "../../lib/messages";
import { count, oneLine } from "../../lib/text";
import { prettyValue } from "../../lib/values";

/** Pieces of text, each perhaps marked as the one to keep or the one that goes. */
type Remark = (string | [mark: "ins" | "del", text: string])[];

const shownRemarks = 8;

function mistake({ kind, field, other, expected, got, title }: RowMistake): Remark {
  if (!field) return [title];
  const wanted: Remark = [`${field}: `, ["ins", oneLine(expected) || "nothing"]];
  if (kind === "no_match" || kind === "failed") return wanted;
  if (other) return [...wanted, ", got as ", ["del", other]];
  return [...wanted, ", got ", ["del", oneLine(got) || "nothing"]];
}

/** Expected beside got, for each of a row's mistakes. Those with the title `first` lead. */
export function mistakesOf({ label }: Row, first?: string): Remark[] {
  const mistakes = [...(label?.mistakes ?? [])].sort((a, b) => Number(b.title === first) - Number(a.title === first));
  return few(mistakes.map(mistake), label?.mistake_count);
}

/** The fields that differ from the baseline, or else the whole results. */
export function changesOf({ difference, change_count: all }: Row): Remark[] {
  if (!difference) return [];
  const pair = (before: string, after: string, absent: string): Remark => [
    ["del", prettyValue(before) || absent],
    " → ",
    ["ins", prettyValue(after) || absent],
  ];
  if (difference.change === "tree") return [["another tree, with the same values"]];
  if (!difference.fields?.length) return [pair(difference.before, difference.after, "no match")];
  return few(difference.fields.map(({ name, before, after }) => [name && `${name}: `, ...pair(before, after, "nothing")]), all);
}

export function uncheckedNote({ open }: RowLabel): string {
  return `Unchecked: ${spellRemarks(few(open.map((name) => [name])), ", ")}`;
}

function few(remarks: Remark[], all = remarks.length): Remark[] {
  return all > shownRemarks ? [...remarks.slice(0, shownRemarks), [`(${shownRemarks} of ${count(all)})`]] : remarks;
}

export function spellRemarks(remarks: Remark[], between = " · "): string {
  return remarks.map((pieces) => pieces.map((piece) => (typeof piece === "string" ? piece : piece[1])).join("")).join(between);
}

export function drawRemarks(remarks: Remark[]): Child[] {
  return remarks.flatMap((pieces, i) => [
    i > 0 && " · ",
    ...pieces.map((piece) => (typeof piece === "string" ? piece : h(piece[0], null, piece[1]))),
  ]);
}
