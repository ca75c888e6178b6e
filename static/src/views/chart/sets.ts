// The Earley sets, a column each.

import type { ChartView } from "../../lib/messages";
import { plural } from "../../lib/text";
import { SHORT, visible, WHOLE, widthOf } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import { aboutStep, type ChartScene, type Progress } from "./data";

const HEAD = 30;
const ROW = 20;
const GAP = 12;
/** A set with more predictions than this starts with them folded. */
const MANY = 10;

interface Column {
  position: number;
  steps: number[];
  predictions: number;
  folded: boolean;
  x: number;
  w: number;
  rows: number;
}

/** Targets are the steps, and after them the columns' heads. */
export class SetsScene implements ChartScene {
  width = 0;
  height = 0;
  readonly targets: number;
  readonly first: number;

  /** By label. */
  private readonly texts: string[];
  private readonly columns: Column[];
  private readonly columnAt = new Map<number, Column>();
  /** By step; -1 while it is folded away. */
  private readonly row: Int32Array;

  constructor(
    private readonly data: ChartView,
    private readonly progress: Progress,
    private readonly cut = SHORT,
  ) {
    this.texts = data.labels.map(({ text }) => cut.rule(text));
    data.steps.forEach(({ op, to }, i) => {
      const column = this.columnAt.get(to) ?? { position: to, steps: [], predictions: 0, folded: false, x: 0, w: 0, rows: 0 };
      this.columnAt.set(to, column);
      column.steps.push(i);
      if (op === "predict") column.folded = ++column.predictions > MANY;
    });
    this.columns = [...this.columnAt.values()].sort((a, b) => a.position - b.position);
    this.row = new Int32Array(data.steps.length);
    this.first = data.steps.length;
    this.targets = this.first + this.columns.length;
    this.layOut();
  }

  whole(): Scene {
    const scene = new SetsScene(this.data, this.progress, WHOLE);
    scene.columns.forEach((column, k) => (column.folded = this.columns[k].folded));
    scene.layOut();
    return scene;
  }

  private layOut(): void {
    const { steps } = this.data;
    [this.width, this.height] = [0, 0];
    for (const column of this.columns) {
      [column.x, column.w, column.rows] = [this.width, Math.max(widthOf(this.context(column)) + 70 + this.digits, 150), 0];
      for (const i of column.steps) {
        this.row[i] = column.folded && steps[i].op === "predict" ? -1 : column.rows++;
        if (this.row[i] >= 0) column.w = Math.max(column.w, widthOf(this.texts[steps[i].label]) + 62 + this.digits);
      }
      this.width += column.w + GAP;
      this.height = Math.max(this.height, this.heightOf(column));
    }
  }

  /** The width that positions need beyond that of three digits. */
  private get digits(): number {
    return widthOf(String(this.data.last).slice(3));
  }

  private heightOf(column: Column): number {
    return HEAD + ROW * (column.rows + (column.folded ? 1 : 0)) + 4;
  }

  /** The pieces on either side of the set's position. */
  private context({ position }: Column): string {
    const piece = (i: number): string => visible(this.cut.text(this.data.pieces[i]?.text ?? "", 14));
    let next = position;
    while (this.data.pieces[next]?.skipped) next++;
    return `${piece(position - 1)} • ${piece(next)}`.trim();
  }

  paint(pen: Pen): void {
    this.columns.forEach((column, k) => {
      const { x, w } = column;
      if (!pen.sees(x, 0, w, this.height)) return;
      pen.band({ x, y: 0, w, h: this.heightOf(column) }, "", 7);
      if (pen.shape(this.first + k, this.box(this.first + k)!, "bare")) {
        pen.text(x + 8, 13, `Set ${this.data.first + column.position}`, "strong prose");
        pen.text(x + w - 8, 13, this.context(column), "end dotted quiet");
      }
      pen.line("faint", [x, HEAD - 4], [x + w, HEAD - 4]);
      if (column.folded) pen.text(x + 8, HEAD + ROW * (column.rows + 0.5), `▸ ${plural(column.predictions, "prediction")}`, "prose quiet");
      for (const i of column.steps) this.paintItem(pen, i);
    });
  }

  private paintItem(pen: Pen, i: number): void {
    const { steps, first } = this.data;
    const { step: current } = this.progress;
    const { op, label, from, root } = steps[i];
    const box = this.box(i);
    const classes = i === current ? "current" : steps[current]?.causes?.includes(i) ? "hollow cause" : root ? "good flat" : "bare";
    if (!box || !pen.shape(i, box, classes, 4)) return;
    const middle = box.y + box.h / 2;
    pen.node(-1, { x: box.x + 3, y: middle - 7.5, w: 15, h: 15 }, `${op} flat small`, op[0].toUpperCase(), 4);
    pen.text(box.x + 24, middle, this.texts[label], "dotted");
    pen.text(box.x + box.w - 5, middle, String(first + from), "end small quiet");
  }

  box(target: number): Box | null {
    if (target >= this.first) {
      const column = this.columns[target - this.first];
      return column ? { x: column.x, y: 0, w: column.w, h: HEAD - 4 } : null;
    }
    const column = target <= this.progress.step && this.row[target] >= 0 && this.columnAt.get(this.data.steps[target].to);
    return column ? { x: column.x + 3, y: HEAD + ROW * this.row[target], w: column.w - 6, h: ROW - 1 } : null;
  }

  about(target: number): About {
    if (target < this.first) return aboutStep(this.data, target);
    const { position, steps, predictions, folded } = this.columns[target - this.first];
    const action = predictions > 0 ? `${folded ? "unfold" : "fold"} its predictions` : undefined;
    return { title: `Set ${this.data.first + position}: ${plural(steps.length, "item")}`, details: ["The number after an item is the set where it began."], action };
  }

  act(target: number): void {
    const column = this.columns[target - this.first];
    column.folded = !column.folded;
    this.layOut();
  }

  foldAll(folded: boolean): void {
    for (const column of this.columns) column.folded = folded && column.predictions > 0;
    this.layOut();
  }

  disclose(step: number): number {
    const column = this.columnAt.get(this.data.steps[step].to);
    if (column && this.row[step] < 0) this.act(this.first + this.columns.indexOf(column));
    return step;
  }
}
