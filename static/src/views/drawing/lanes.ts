// Bars in lanes under a text: the lattice's fragments, and a chart's edges.

import type { Piece } from "../../lib/messages";
import { count } from "../../lib/text";
import type { Span } from "../host";
import { type Cutter, SHORT, visible, WHOLE, widthOf } from "./measure";
import type { Box, Pen } from "./pen";
import type { About, Scene } from "./scene";

/** The first position from one on that is no part of a comment. */
function pastComments(pieces: Piece[], from: number, to: number): number {
  let position = from;
  while (position < to && pieces[position].skipped) position++;
  return position < to ? position : from;
}

/** The part of the row between two positions. */
export function spanOf(pieces: Piece[], from: number, to: number): Span {
  const end = pieces[to - 1]?.end ?? pieces[0]?.start ?? 0;
  return { start: from < to ? pieces[pastComments(pieces, from, to)].start : end, end };
}

/** The text between two positions, or its first pieces. */
export function textOf(pieces: Piece[], from: number, to: number, most = 16): string {
  const first = pastComments(pieces, from, to);
  const last = Math.min(to, first + most);
  const words = pieces.slice(first, last).map((piece, i) => (i > 0 && piece.spaced ? " " : "") + piece.text);
  return visible(words.join("")) + (last < to ? "…" : "");
}

interface Bar {
  /** Its index among the groups' titles. */
  group: number;
  from: number;
  to: number;
  label(cut: Cutter): string;
}

interface LaneOptions {
  groups: string[];
  /** The number of the first position. */
  first: number;
  /** The titles of the folded groups. The scene changes it. */
  folded: Set<string>;
  /** A bar's classes, or null while it is hidden. */
  tone(bar: number): string | null;
  about(bar: number): About;
}

const HEAD = 38;
const BAR = 20;
const LANE = 24;
const PADDING = 14;

/** Targets are the bars, and after them the groups' titles. */
export class LaneScene implements Scene {
  readonly width: number;
  height = 0;
  readonly targets: number;
  readonly first: number;

  /** By position. */
  private readonly x: number[];
  private readonly lane: Int32Array;
  private readonly labels: string[];
  private readonly words: string[];
  private readonly groups: { title: string; bars: number; lanes: number; top: number }[];

  constructor(
    private readonly pieces: Piece[],
    private readonly bars: Bar[],
    private readonly options: LaneOptions,
    cut = SHORT,
  ) {
    this.labels = bars.map((bar) => bar.label(cut));
    this.words = pieces.map(({ text }) => visible(cut.text(text, 40)));
    this.groups = options.groups.map((title) => ({ title, bars: 0, lanes: 0, top: 0 }));
    this.targets = bars.length + this.groups.length;
    this.first = bars.length + bars.reduce((least, { group }) => Math.min(least, group), this.groups.length - 1);
    this.lane = new Int32Array(bars.length);
    this.pack();
    this.x = this.columns(Math.max(...options.groups.map((title) => 0.9 * widthOf(title))) + 26);
    this.width = this.x[pieces.length] + 8;
    this.stack();
  }

  whole(): Scene {
    return new LaneScene(this.pieces, this.bars, this.options, WHOLE);
  }

  /** Puts each bar into the first lane of its group that has room. */
  private pack(): void {
    const { bars } = this;
    const ends: number[][] = this.groups.map(() => []);
    for (const i of Array.from(bars.keys()).sort((a, b) => bars[a].from - bars[b].from || bars[a].to - bars[b].to)) {
      const { group, from, to } = bars[i];
      const free = ends[group].findIndex((end) => end <= from);
      this.lane[i] = free < 0 ? ends[group].length : free;
      ends[group][this.lane[i]] = to;
      this.groups[group].bars++;
      this.groups[group].lanes = ends[group].length;
    }
  }

  /** Widens the pieces until each label fits, the shortest bars first. */
  private columns(left: number): number[] {
    const widths = this.words.map((word) => Math.max(widthOf(word) + PADDING + 6, 30));
    const { bars } = this;
    for (const i of Array.from(bars.keys()).sort((a, b) => bars[a].to - bars[a].from - (bars[b].to - bars[b].from))) {
      const { from, to } = bars[i];
      let lacking = widthOf(this.labels[i]) + PADDING + 4;
      for (let p = from; p < to && lacking > 0; p++) lacking -= widths[p];
      for (let p = from; p < to && lacking > 0; p++) widths[p] += lacking / (to - from);
    }
    const x = [left];
    for (const width of widths) x.push(x[x.length - 1] + width);
    return x;
  }

  private stack(): void {
    this.height = HEAD;
    for (const group of this.groups.filter(({ bars }) => bars > 0)) {
      group.top = this.height + 6;
      this.height += 8 + LANE * (this.options.folded.has(group.title) ? 1 : group.lanes);
    }
  }

  paint(pen: Pen): void {
    const { x, bars, options } = this;
    this.groups.forEach(({ title, top, bars: held }, i) => {
      const box = this.box(bars.length + i);
      if (!box) return;
      const folded = options.folded.has(title);
      pen.line("faint", [0, top - 6], [this.width, top - 6]);
      if (pen.shape(bars.length + i, box, "bare")) pen.text(4, top + BAR / 2, `${folded ? "▸" : "▾"} ${title}`, "prose quiet");
      if (folded) pen.text(x[0] + 8, top + BAR / 2, `${count(held)} folded`, "small prose quiet");
    });
    bars.forEach(({ from, to }, i) => {
      const box = pen.sees(x[from], 0, x[to] - x[from], this.height) && this.box(i);
      if (box) pen.node(i, box, options.tone(i) ?? "", this.labels[i]);
    });
    if (!pen.sketching) this.paintText(pen);
  }

  /** The text and its positions, which stay in sight above the lanes. */
  private paintText(pen: Pen): void {
    const { x, pieces } = this;
    const top = pen.area.y > -6 ? pen.area.y + 6 : 0;
    if (top > 0) pen.cover(pen.area.y, HEAD + 4);
    x.forEach((left, position) => {
      if (!pen.sees(left - 600, 0, 1200, this.height)) return;
      pen.line("faint", [left, 14], [left, this.height]);
      pen.text(left, top + 4, String(this.options.first + position), "middle small quiet");
      if (position < pieces.length) pen.text((left + x[position + 1]) / 2, top + 22, this.words[position], pieces[position].skipped ? "middle quiet" : "middle strong");
    });
  }

  box(target: number): Box | null {
    const { x, bars, options } = this;
    if (target >= bars.length) {
      const group = this.groups[target - bars.length];
      return group?.bars ? { x: 0, y: group.top, w: x[0] - 6, h: BAR } : null;
    }
    const bar = bars[target];
    const group = bar && this.groups[bar.group];
    if (!group || options.folded.has(group.title) || options.tone(target) === null) return null;
    return { x: x[bar.from] + 2, y: group.top + LANE * this.lane[target], w: x[bar.to] - x[bar.from] - 4, h: BAR };
  }

  about(target: number): About {
    const bar = this.bars[target];
    if (bar) return { span: spanOf(this.pieces, bar.from, bar.to), ...this.options.about(target) };
    const { title, bars } = this.groups[target - this.bars.length];
    return { title: `${title}: ${count(bars)}`, action: this.options.folded.has(title) ? "unfold" : "fold" };
  }

  act(target: number): void {
    const { title } = this.groups[target - this.bars.length];
    if (!this.options.folded.delete(title)) this.options.folded.add(title);
    this.stack();
  }

  foldAll(folded: boolean): void {
    this.options.folded.clear();
    if (folded) for (const { title } of this.groups) this.options.folded.add(title);
    this.stack();
  }
}
