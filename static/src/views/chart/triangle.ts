// The CYK triangle: a cell for each span, above the middle of its text.

import type { ChartView } from "../../lib/messages";
import { spanOf, textOf } from "../drawing/lanes";
import { clip, SHORT, smallWidthOf, visible, WHOLE, widthOf } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import type { ChartScene, Progress } from "./data";

const LINE = 14;
const GAP = 3;
const FOOT = 26;
const NAME_LENGTH = 22;
/** The lines of a folded cell. */
const FEW = 2;

/** The cell from position `from` over `length` pieces is the target `(length - 1) * pieces + from`. */
export class TriangleScene implements ChartScene {
  readonly width: number;
  height = 0;
  readonly targets: number;
  readonly first = 0;

  private readonly size: number;
  private readonly column: number;
  private readonly names: string[];
  private readonly words: string[];
  private readonly cells = new Map<number, number[]>();
  private readonly unfolded = new Set<number>();
  /** By length less one. */
  private rows: { y: number; h: number }[] = [];

  constructor(
    private readonly data: ChartView,
    private readonly progress: Progress,
    cut = SHORT,
  ) {
    this.size = data.pieces.length;
    this.targets = this.size * this.size;
    this.names = data.labels.map(({ text }) => cut.name(text.replace(/^\[(.+)\]$/, "$1"), NAME_LENGTH));
    data.steps.forEach(({ from, to }, i) => {
      const cell = this.disclose(i);
      if (from < to && !this.cells.get(cell)?.push(i)) this.cells.set(cell, [i]);
    });
    this.words = data.pieces.map(({ text }) => visible(cut.text(text, 14)));
    this.column = [...this.names.map(smallWidthOf), ...this.words.map(widthOf)].reduce((widest, width) => Math.max(widest, width + 20), 52);
    this.width = Math.max(this.size, 1) * this.column;
    this.layOut();
  }

  /** It lists all the names in each cell. */
  whole(): Scene {
    const scene = new TriangleScene(this.data, this.progress, WHOLE);
    scene.foldAll(false);
    return scene;
  }

  private linesOf(cell: number, count: number): number {
    return this.unfolded.has(cell) ? count : Math.min(count, FEW);
  }

  private layOut(): void {
    const lines = new Array<number>(this.size).fill(0);
    for (const [cell, steps] of this.cells) {
      const row = Math.floor(cell / this.size);
      lines[row] = Math.max(lines[row], this.linesOf(cell, steps.length));
    }
    this.height = 0;
    this.rows = [];
    for (let row = this.size - 1; row >= 0; row--) {
      this.rows[row] = { y: this.height, h: lines[row] * LINE + 7 };
      this.height += this.rows[row].h + GAP;
    }
    this.height += FOOT;
  }

  /** The steps so far that fill a cell: the root, and then the latest, which are the outermost. */
  private done(cell: number): number[] {
    const { steps } = this.data;
    const done = this.cells.get(cell)?.filter((step) => step <= this.progress.step) ?? [];
    return done.sort((a, b) => Number(steps[b].root ?? 0) - Number(steps[a].root ?? 0) || b - a);
  }

  paint(pen: Pen): void {
    const { steps, pieces } = this.data;
    for (let cell = 0; cell < this.targets; cell++) {
      const box = this.box(cell);
      if (!box || !pen.sees(box.x, box.y, box.w, box.h)) continue;
      const done = this.done(cell);
      const tone = done.length === 0 ? "quiet" : done.some((step) => steps[step].root) ? "good" : "name";
      if (!pen.shape(cell, box, done.includes(this.progress.step) ? "current" : tone, 4)) continue;
      const lines = this.linesOf(cell, done.length);
      done.slice(0, lines).forEach((step, line) => {
        const text = line === lines - 1 && lines < done.length ? `+${done.length - line} more` : this.names[steps[step].label];
        pen.text(box.x + box.w / 2, box.y + (box.h - lines * LINE) / 2 + (line + 0.5) * LINE - 0.5, text, `middle small ${tone}`);
      });
    }
    this.words.forEach((word, i) => pen.text((i + 0.5) * this.column, this.height - FOOT / 2, word, pieces[i].skipped ? "middle quiet" : "middle strong"));
  }

  box(cell: number): Box | null {
    const [row, from] = [Math.floor(cell / this.size), cell % this.size];
    if (cell < 0 || !(from + row < this.size)) return null;
    return { x: (from + row / 2) * this.column + GAP / 2, w: this.column - GAP, ...this.rows[row] };
  }

  about(cell: number): About {
    const { steps, labels, pieces, first } = this.data;
    const from = cell % this.size;
    const to = from + Math.floor(cell / this.size) + 1;
    const places = this.done(cell).map((step) => labels[steps[step].label]);
    return {
      title: `“${textOf(pieces, from, to)}”, from ${first + from} to ${first + to}`,
      details: [clip(places.map(({ text }) => text).join(" "), 300) || "Nothing covers this span."],
      action: places.length > FEW ? (this.unfolded.has(cell) ? "fold" : "unfold") : undefined,
      place: places[0],
      span: spanOf(pieces, from, to),
    };
  }

  act(cell: number): void {
    if (!this.unfolded.delete(cell)) this.unfolded.add(cell);
    this.layOut();
  }

  foldAll(folded: boolean): void {
    this.unfolded.clear();
    if (!folded) for (const cell of this.cells.keys()) this.unfolded.add(cell);
    this.layOut();
  }

  disclose(step: number): number {
    const { from, to } = this.data.steps[step];
    return from < to ? (to - from - 1) * this.size + from : -1;
  }
}
