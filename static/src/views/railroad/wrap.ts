// Tracks that would be too wide, or too tall, folded into the room that there is.

import { BEND, choice, GAP, SIDES, SPACING, sequence, straight, type Track } from "./track";

/** A choice among more items than this is set in columns, if they fit. */
const TALL = 10;

/** The items in order, on as many rows as they need. The last row leads back up to the line. */
export function rows(items: Track[], room: number): Track {
  const whole = sequence(items);
  if (whole.w <= room || items.length < 2) return whole;
  const groups: Track[][] = [];
  let width = Infinity;
  for (const item of items) {
    width += GAP + item.w;
    if (width > room - SIDES) width = item.w;
    if (width === item.w) groups.push([]);
    groups[groups.length - 1].push(item);
  }
  const lines = groups.map(sequence);
  const levels = [0];
  for (let i = 1; i < lines.length; i++) levels.push(levels[i - 1] + lines[i - 1].down + 4 * SPACING + lines[i].up);
  const w = lines.reduce((most, line) => Math.max(most, line.w), 0) + SIDES + BEND;
  return {
    w,
    up: lines[0].up,
    down: levels[levels.length - 1] + lines[lines.length - 1].down,
    lay(yard, x, y) {
      const left = x + 2 * BEND;
      straight(yard, x, left, y);
      lines.forEach((line, i) => {
        const [level, end] = [y + levels[i], left + line.w];
        line.lay(yard, left, level);
        yard.rails.push((pen) => {
          if (i === lines.length - 1) return pen.line("", [end, level], [x + w - BEND, level], [x + w - BEND, y], [x + w, y]);
          const [back, next] = [level + line.down + 2 * SPACING, y + levels[i + 1]];
          pen.line("", [end, level], [end + BEND, level], [end + BEND, back], [x + BEND, back], [x + BEND, next], [left, next]);
          pen.arrow("", [end, back], [(x + end) / 2, back]);
        });
      });
    },
  };
}

/** One of the items. Many of them stand in columns, which hang from the line and meet again below. */
export function columns(items: Track[], room: number): Track {
  const widest = items.reduce((most, { w }) => Math.max(most, w), 0) + SIDES;
  const count = Math.min(Math.floor((room - 2 * BEND) / widest), Math.ceil(items.length / TALL));
  if (count < 2) return choice(items);
  const length = Math.ceil(items.length / count);
  const stacks = Array.from({ length: Math.ceil(items.length / length) }, (_, i) => stack(items.slice(i * length, (i + 1) * length)));
  const w = stacks.reduce((sum, each) => sum + each.w + SIDES, 2 * BEND);
  const depth = stacks.reduce((most, { height }) => Math.max(most, height), 0) + SPACING + 2;
  return {
    w,
    up: 2,
    down: depth + 2,
    lay(yard, x, y) {
      let left = x + BEND;
      for (const { w: width, placed } of stacks) {
        const [from, to] = [left, left + width + 2 * BEND];
        for (const [item, level] of placed) {
          item.lay(yard, from + BEND, y + level);
          yard.rails.push((pen) => {
            pen.line("", [x, y], [from, y], [from, y + level], [from + BEND, y + level]);
            pen.line("", [from + BEND + item.w, y + level], [to, y + level], [to, y + depth], [to + BEND, y + depth]);
          });
        }
        left += width + SIDES;
      }
      yard.rails.push((pen) => pen.line("", [x + stacks[0].w + SIDES, y + depth], [x + w - BEND, y + depth], [x + w - BEND, y], [x + w, y]));
    },
  };
}

/** Items one under another, each with the depth of its line. */
function stack(items: Track[]): { w: number; height: number; placed: [Track, number][] } {
  let height = 2;
  const placed = items.map((item): [Track, number] => {
    const level = height + SPACING + item.up;
    height = level + item.down;
    return [item, level];
  });
  return { w: items.reduce((most, { w }) => Math.max(most, w), 0), height, placed };
}
