// The parts of a railroad diagram. Each is entered on the left and left on the
// right at the same height. They nest as patterns do, which the compiler bounds.

import { smallWidthOf, widthOf } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About } from "../drawing/scene";

/** Something to point at. */
interface Station {
  box: Box;
  classes: string;
  label: string;
  radius: number;
  about: About;
  act?: () => void;
}

/** Where tracks put their parts. */
export interface Yard {
  stations: Station[];
  rails: ((pen: Pen) => void)[];
}

export interface Track {
  w: number;
  /** How far it reaches above and below its line. */
  up: number;
  down: number;
  /** Lays it from (x, y) to (x + w, y). */
  lay(yard: Yard, x: number, y: number): void;
}

const HALF = 11;
export const GAP = 14;
export const BEND = 9;
export const SPACING = 7;
/** From one line of a station's label to the next. */
export const LINE = 14;
/** The width that a choice or a loop adds to what it holds, and that a frame does. */
export const [SIDES, FRAME] = [4 * BEND, 2 * BEND];

export function straight(yard: Yard, from: number, to: number, y: number): void {
  if (from < to) yard.rails.push((pen) => pen.line("", [from, y], [to, y]));
}

export const SKIP: Track = { w: 0, up: 2, down: 2, lay: () => {} };

export function station(stop: Omit<Station, "box">): Track {
  const lines = stop.label.split("\n");
  const w = Math.max(...lines.map(stop.classes.includes("small") ? smallWidthOf : widthOf)) + 18;
  const down = HALF + LINE * (lines.length - 1);
  return { w, up: HALF, down, lay: (yard, x, y) => yard.stations.push({ ...stop, box: { x, y: y - HALF, w, h: HALF + down } }) };
}

export function sequence(items: Track[]): Track {
  return {
    w: items.reduce((sum, { w }) => sum + w, GAP * Math.max(items.length - 1, 0)),
    up: items.reduce((most, { up }) => Math.max(most, up), SKIP.up),
    down: items.reduce((most, { down }) => Math.max(most, down), SKIP.down),
    lay(yard, x, y) {
      items.forEach((item, i) => {
        if (i > 0) straight(yard, x - GAP, x, y);
        item.lay(yard, x, y);
        x += item.w + GAP;
      });
    },
  };
}

/** One of the items, of which the one at `main` lies on the line. */
export function choice(items: Track[], main = 0): Track {
  if (items.length === 1) return items[0];
  const w = items.reduce((most, item) => Math.max(most, item.w), 0) + SIDES;
  const levels = [0];
  for (let i = 1; i < items.length; i++) levels.push(levels[i - 1] + Math.max(items[i - 1].down + SPACING + items[i].up, 2 * BEND - 2));
  const last = items.length - 1;
  return {
    w,
    up: levels[main] + items[0].up,
    down: levels[last] - levels[main] + items[last].down,
    lay(yard, x, y) {
      items.forEach((item, i) => {
        const level = y + levels[i] - levels[main];
        const [left, right] = [x + 2 * BEND, x + 2 * BEND + item.w];
        yard.rails.push((pen) => {
          pen.line("", [x, y], [x + BEND, y], [x + BEND, level], [left, level]);
          pen.line("", [right, level], [x + w - BEND, level], [x + w - BEND, y], [x + w, y]);
        });
        item.lay(yard, left, level);
      });
    },
  };
}

/** The item, once or more. */
export function loop(item: Track): Track {
  const w = item.w + SIDES;
  const depth = Math.max(item.down + SPACING + 2, 2 * BEND);
  return {
    w,
    up: item.up,
    down: depth + 4,
    lay(yard, x, y) {
      const [left, right] = [x + 2 * BEND, x + w - 2 * BEND];
      straight(yard, x, left, y);
      straight(yard, right, x + w, y);
      yard.rails.push((pen) => {
        pen.line("", [right, y], [right + BEND, y], [right + BEND, y + depth], [left - BEND, y + depth], [left - BEND, y], [left, y]);
        pen.arrow("", [right, y + depth], [x + w / 2 - 4, y + depth]);
      });
      item.lay(yard, left, y);
    },
  };
}

/** The item in a frame of some tone, under a title if there is one. */
export function framed(title: Track | null, item: Track, tone: string): Track {
  const [w, up, down] = [Math.max(item.w, title?.w ?? 0) + FRAME, item.up + (title ? 2 * HALF + 4 : SPACING), item.down + SPACING];
  return {
    w,
    up,
    down,
    lay(yard, x, y) {
      yard.rails.push((pen) => pen.band({ x, y: y - up, w, h: up + down }, `framed ${tone}`, 7));
      title?.lay(yard, x, y - up + HALF);
      straight(yard, x, x + BEND, y);
      item.lay(yard, x + BEND, y);
      straight(yard, x + BEND + item.w, x + w, y);
    },
  };
}

/** The item, with a note under its line. A text stands a little closer than a note that is `apart`. */
export function noted(item: Track, note: Track, apart = false): Track {
  const w = Math.max(item.w, note.w);
  const depth = item.down + note.up + (apart ? 3 : -1);
  return {
    w,
    up: item.up,
    down: depth + note.down - (apart ? 0 : 4),
    lay(yard, x, y) {
      note.lay(yard, apart ? x : x - 6, y + depth);
      item.lay(yard, x, y);
      straight(yard, x + item.w, x + w, y);
    },
  };
}
