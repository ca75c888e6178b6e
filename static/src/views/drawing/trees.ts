// Trees, laid out in a few passes over their pre-order, so that no depth is too deep.

import type { Place, Trees } from "../../lib/messages";
import { type Cutter, SHORT, visible, WHOLE, widthOf } from "./measure";
import { treeNotations } from "./notations";
import type { Box, Pen } from "./pen";
import type { About, Direction, Notation, Scene } from "./scene";

export interface TreeOptions {
  /** The nodes to draw; all by default. */
  range?: [first: number, end: number];
  /** Where in the row the parsed text starts. */
  offset?: number;
  folded?: Iterable<number>;
  /** The class that colours a captured name or label. */
  hueOf?: (name: string) => string | undefined;
  /** Classes for a node, in place of the usual ones. */
  tone?: (node: number) => string | undefined;
  /** A further line for a node's note. */
  remark?: (node: number) => string | false;
  first?: number;
}

const HEIGHT = 22;
const GAP = 10;
const PADDING = 16;
/** From a node's top to its children's: less for an only child, which needs no branch. */
const STEM = 30;
const BRANCH = 42;
const FOLDED_TEXT = 26;

export class TreeScene implements Scene {
  width = 0;
  height = 0;
  readonly targets: number;
  readonly first: number;
  readonly centred = true;
  readonly folded: Set<number>;
  readonly notations: Notation[];

  private readonly base: number;
  /** By node: the first node after its subtree. */
  private readonly after: Int32Array;
  /** By node: its middle, its top (-1 if it is folded away), and its width. */
  private readonly x: Float64Array;
  private readonly y: Float64Array;
  private readonly w: Float32Array;

  constructor(
    private readonly trees: Trees,
    private readonly options: TreeOptions = {},
    private readonly cut = SHORT,
  ) {
    [this.base, this.targets] = options.range ?? [0, trees.parent.length];
    this.first = options.first ?? this.base;
    this.folded = new Set(options.folded);
    this.notations = treeNotations(trees, [this.base, this.targets]);
    const count = this.targets;
    [this.x, this.y, this.w] = [new Float64Array(count), new Float64Array(count), new Float32Array(count)];
    this.after = new Int32Array(count);
    for (let node = count - 1; node >= this.base; node--) {
      const parent = trees.parent[node];
      this.after[node] ||= node + 1;
      if (parent >= 0) this.after[parent] ||= this.after[node];
      this.w[node] = Math.max(widthOf(this.label(node)), 8) + PADDING;
    }
    this.layOut();
  }

  whole(): Scene {
    return new TreeScene(this.trees, { ...this.options, folded: this.folded }, WHOLE);
  }

  private label(node: number): string {
    const { name, names, text, labels } = this.trees;
    return this.cut.name(labels[node] ?? "", 34) + (name[node] < 0 ? visible(this.cut.text(text[node], 32)) : this.cut.name(names[name[node]], 34));
  }

  private hasChildren(node: number): boolean {
    return this.after[node] > node + 1;
  }

  private isOpen(node: number): boolean {
    return this.hasChildren(node) && !this.folded.has(node);
  }

  /** The text under a node, or its beginning. */
  private covered(node: number, length: number, cut: Cutter): string {
    const { rule, text, start, end } = this.trees;
    let [words, until] = ["", Infinity];
    const last = cut === WHOLE ? this.after[node] : Math.min(this.after[node], node + 2000);
    for (let leaf = node; leaf < last && (cut === WHOLE || words.length <= length); leaf++) {
      if (rule[leaf] < 0) [words, until] = [words + (start[leaf] > until ? " " : "") + text[leaf], end[leaf]];
    }
    return visible(cut.text(last < this.after[node] ? `${words}…` : words, length));
  }

  /** What stands under a node that shows no children: an annotation's text, a folded node's, ε, or a regular expression's groups. */
  private caption(node: number): string | null {
    const { name, groups } = this.trees;
    if (name[node] < 0) return groups[node] ? visible(this.cut.text(groups[node], 2 * FOLDED_TEXT)) : null;
    return this.isOpen(node) ? null : this.covered(node, FOLDED_TEXT, this.cut) || "ε";
  }

  private layOut(): void {
    const { parent } = this.trees;
    const { x, y, after, base, targets } = this;
    const shown: number[] = [];
    y.fill(-1);
    for (let node = base; node < targets; node = this.isOpen(node) ? node + 1 : after[node]) {
      const above = parent[node];
      y[node] = above < 0 ? 0 : y[above] + (above + 1 === node && after[node] === after[above] ? STEM : BRANCH);
      shown.push(node);
    }
    // Upwards: each subtree's width, and its node's distance from its left edge.
    const [wide, within, indent] = [new Float64Array(targets), new Float64Array(targets), new Float64Array(targets)];
    this.height = HEIGHT;
    for (const node of shown.toReversed()) {
      const caption = this.caption(node);
      const half = (Math.max(this.w[node], caption === null ? 0 : widthOf(caption) + PADDING) + GAP) / 2;
      const places: number[] = [];
      for (let child = node + 1; this.isOpen(node) && child < after[node]; child = after[child]) {
        places.push(wide[node] + within[child]);
        wide[node] += wide[child];
      }
      // Over the middle child, or between the two.
      const middle = places.length > 0 ? (places[(places.length - 1) >> 1] + places[places.length >> 1]) / 2 : half;
      indent[node] = Math.max(0, half - middle);
      within[node] = middle + indent[node];
      wide[node] = Math.max(wide[node] + indent[node], within[node] + half);
      this.height = Math.max(this.height, y[node] + HEIGHT + (caption === null ? 0 : STEM + 4));
    }
    // Downwards: indent becomes the place of the node's next child.
    this.width = 0;
    for (const node of shown) {
      const left = parent[node] < 0 ? this.width : indent[parent[node]];
      if (parent[node] < 0) this.width += wide[node];
      else indent[parent[node]] += wide[node];
      x[node] = left + within[node];
      indent[node] += left;
    }
    this.width ||= 1;
  }

  paint(pen: Pen): void {
    const { parent, name } = this.trees;
    const { x, y } = this;
    for (let node = this.base; node < this.targets; node = this.isOpen(node) ? node + 1 : this.after[node]) {
      if (!pen.sees(pen.area.x, y[node] - BRANCH, 0, 3 * BRANCH)) continue;
      if (pen.sketching && !pen.isNewPixel(x[node], y[node], 2)) continue;
      const above = parent[node];
      const near = pen.sees(x[node] - 300 - this.w[node], y[node] - BRANCH, 600 + 2 * this.w[node], 3 * BRANCH);
      // The outermost children draw the branch that those between them hang from.
      if (above >= 0 && (node === above + 1 || this.after[node] === this.after[above])) {
        const level = (y[above] + HEIGHT + y[node]) / 2;
        pen.line("", [x[above], level], [x[node], level], [x[node], y[node]]);
        if (node === above + 1 && !pen.sketching) pen.line("", [x[above], y[above] + HEIGHT], [x[above], level]);
      } else if (above >= 0 && near) {
        pen.line("", [x[node], (y[above] + HEIGHT + y[node]) / 2], [x[node], y[node]]);
      }
      if (!near) continue;
      const tone = this.options.tone?.(node) ?? this.usualTone(node);
      pen.node(node, this.box(node)!, tone, this.label(node), name[node] < 0 ? 3 : 7);
      if (!pen.sketching) this.paintCaption(pen, node, tone);
    }
  }

  private usualTone(node: number): string {
    const { name, names, labels } = this.trees;
    const called = [...(labels[node]?.split(":") ?? []), names[name[node]]].filter(Boolean);
    return called.map((each) => this.options.hueOf?.(each)).find(Boolean) ?? (name[node] < 0 ? "word" : "uncaptured");
  }

  private paintCaption(pen: Pen, node: number, tone: string): void {
    const caption = this.caption(node);
    if (caption === null) return;
    const [x, bottom, w] = [this.x[node], this.y[node] + HEIGHT, widthOf(caption) + PADDING];
    const folded = this.hasChildren(node);
    const top = this.y[node] + STEM + (folded ? 4 : 0);
    if (folded) pen.polygon(`fan ${tone}`, [x, bottom], [x + w / 2 - 2, top], [x - w / 2 + 2, top]);
    else pen.line("", [x, bottom], [x, top]);
    const { name, rule } = this.trees;
    pen.node(-1, { x: x - w / 2, y: top, w, h: HEIGHT }, name[node] < 0 ? "guard" : folded || rule[node] < 0 ? "word" : "quiet bare", caption, 3);
  }

  box(node: number): Box | null {
    return this.y[node] >= 0 ? { x: this.x[node] - this.w[node] / 2, y: this.y[node], w: this.w[node], h: HEIGHT } : null;
  }

  about(node: number): About {
    const { trees } = this;
    const offset = this.options.offset ?? 0;
    const span = { start: trees.start[node] + offset, end: trees.end[node] + offset };
    const name = trees.name[node] < 0 ? undefined : trees.names[trees.name[node]];
    const place = trees.rules[trees.rule[node]] as Place | undefined;
    const text = `“${this.covered(node, 60, SHORT)}” ${span.start}–${span.end}`;
    const value = trees.values[node];
    return {
      title: place?.text ?? (name ? `[${name}]` : text),
      details: [name && text, trees.groups[node], value && `value ${value}`, this.options.remark?.(node)],
      action: this.hasChildren(node) ? (this.folded.has(node) ? "unfold" : "fold") : undefined,
      place,
      span,
      name,
    };
  }

  act(node: number): void {
    if (!this.folded.delete(node)) this.folded.add(node);
    this.layOut();
  }

  /** Folds all but a lone root, so that each click then opens one more level. */
  foldAll(folded: boolean): void {
    this.folded.clear();
    const first = this.after[this.base] === this.targets ? this.base + 1 : this.base;
    for (let node = first; folded && node < this.targets; node++) if (this.hasChildren(node)) this.folded.add(node);
    this.layOut();
  }

  neighbour(node: number, direction: Direction): number {
    const { parent } = this.trees;
    if (direction === "ArrowUp") return parent[node] < 0 ? node : parent[node];
    if (direction === "ArrowDown") return this.isOpen(node) ? node + 1 : node;
    if (direction === "ArrowRight") return this.after[node] < this.targets ? this.after[node] : node;
    let eldest = node;
    while (parent[eldest] >= 0 && parent[eldest] === eldest - 1) eldest--;
    if (eldest === this.base) return node;
    let before = eldest - 1;
    while (parent[before] !== parent[eldest]) before = parent[before];
    return before;
  }
}
