// A scene is a drawing that can paint any part of itself. Only what shows is
// ever in the page, so its size does not matter.

import type { Place } from "../../lib/messages";
import type { Highlight, Span } from "../host";
import type { Box, Pen } from "./pen";

/** What a target stands for. */
export interface About {
  title: string;
  details?: (string | undefined | false)[];
  place?: Place;
  span?: Span;
  name?: string;
  /** Further lines of the grammar that light it. */
  lines?: number[];
  /** What a click does, if the scene handles it: "fold", for example. */
  action?: string;
}

/** A kind of text that a drawing can be saved as. */
export interface Notation {
  title: string;
  extension: string;
  write(): string;
}

export type Direction = "ArrowLeft" | "ArrowRight" | "ArrowUp" | "ArrowDown";

/** Targets are the things that one can point at, numbered from 0. */
export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly targets: number;
  /** The target to show first if not all fits, and where the keyboard starts. */
  readonly first: number;
  /** Whether a narrow scene stands in the middle. */
  readonly centred?: boolean;

  paint(pen: Pen): void;
  /** Null while the target is folded away. */
  box(target: number): Box | null;
  about(target: number): About;
  /** Does what `about` gave as the action. */
  act?(target: number): void;
  foldAll?(folded: boolean): void;
  /** Where an arrow key leads; without this, to the nearest target that way. */
  neighbour?(target: number, direction: Direction): number;
  /** Lays the scene out for a window of this width. It is called before anything is painted. */
  reflow?(width: number): void;
  /** The same drawing with no text cut short, for an export; without this, the scene itself. */
  whole?(): Scene | Promise<Scene>;
  readonly notations?: Notation[];
}

/** What to light in the grammar and the row. */
export function highlightOf({ place, span, name }: Pick<About, "place" | "span" | "name">): Highlight {
  return { line: place && !place.file && place.line > 0 ? place.line : undefined, span, name };
}

/** "line 3", or "line 3 of std/weight". */
export function where(place: Place): string {
  return place.file ? `line ${place.line} of ${place.file}` : `line ${place.line}`;
}

/** The target nearest to one in a direction, or that one itself. */
export function nearest(scene: Scene, target: number, direction: Direction): number {
  const from = scene.box(target);
  if (!from) return scene.first;
  const across = direction === "ArrowLeft" || direction === "ArrowRight";
  const sign = direction === "ArrowRight" || direction === "ArrowDown" ? 1 : -1;
  let best = target;
  let least = Infinity;
  for (let i = 0; i < scene.targets; i++) {
    const to = scene.box(i);
    if (!to) continue;
    const dx = to.x + to.w / 2 - from.x - from.w / 2;
    const dy = to.y + to.h / 2 - from.y - from.h / 2;
    const ahead = sign * (across ? dx : dy);
    const aside = Math.abs(across ? dy : dx);
    const gap = Math.max(0, aside - (across ? to.h + from.h : to.w + from.w) / 2 + 1);
    const distance = ahead + aside / 4 + (gap > 0 ? 40 + 4 * gap : 0);
    if (ahead > 1 && distance < least) [best, least] = [i, distance];
  }
  return best;
}
