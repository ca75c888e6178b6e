// The text of a state's card.

import type { AutomatonState, Place } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { type Cutter, smallWidthOf, WHOLE, wrap } from "../drawing/measure";

export const HEAD = 20;
export const ROW = 15;
const FOOT = 20;
/** In characters: the lines of a rule, and the names in it. */
const LINE = 46;
const NAME = 40;
const RULE_LINES = 4;

/** A rule, or the note on those that are not listed. */
interface Entry {
  lines: string[];
  rule?: Place;
  /** From the card's top. */
  y: number;
}

export interface Card extends AutomatonState {
  number: number;
  entries: Entry[];
  /** It has a button to draw on from it. */
  explored: boolean;
  w: number;
  h: number;
}

/** Breaks a long rule into lines, and on the screen keeps its name and those around the dot. */
function linesOf(rule: string, cut: Cutter): string[] {
  const lines = wrap(rule.replace(/(?<=\[)[^\]\s]+/g, (name) => cut.name(name, NAME)), LINE).map((line, i) => (i > 0 ? `  ${cut.text(line, 2 * LINE)}` : line));
  if (lines.length <= RULE_LINES || cut === WHOLE) return lines;
  const dot = lines.findIndex((line) => line.includes("•"));
  const from = Math.max(1, Math.min(dot - 1, lines.length - RULE_LINES + 1));
  const kept = lines.slice(from, from + RULE_LINES - 1);
  if (from > 1) kept[0] = `  …${kept[0].slice(1)}`;
  return [lines[0], ...kept.slice(0, -1), kept.at(-1) + (from + kept.length < lines.length ? " …" : "")];
}

export function cardOf(state: AutomatonState, number: number, listed: number, explored: boolean, cut: Cutter): Card {
  const entries: Entry[] = state.rules.slice(0, listed).map((rule) => ({ lines: linesOf(rule.text, cut), rule, y: 0 }));
  if (entries.length === 0) entries.push({ lines: [`${cut.name(state.name, NAME)}, ${plural(state.total, "rule")}`], y: 0 });
  else if (entries.length < state.total) entries.push({ lines: [`${count(entries.length)} of ${plural(state.total, "rule")}`], y: 0 });
  let y = HEAD;
  for (const entry of entries) [entry.y, y] = [y, y + ROW * entry.lines.length];
  const w = Math.max(...entries.flatMap(({ lines }) => lines.map(smallWidthOf)), explored ? 176 : 112) + 16;
  return { ...state, number, entries, explored, w, h: y + 6 + (explored || state.more > 0 ? FOOT : 0) };
}
