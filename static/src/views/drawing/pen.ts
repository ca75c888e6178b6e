// The pen turns a scene's shapes into SVG, and drops those outside its area.
// It writes coordinates from the area's corner: SVG computes in 32 bits, which
// is too coarse at the bottom of a deep tree.

import { svg } from "../../lib/dom";
import { clipName, printable, smallWidthOf, widthOf } from "./measure";

export interface Box {
  x: number;
  y: number;
  w: number;
  h: number;
}

export type Point = readonly [x: number, y: number];

/** Below this scale text is unreadable, and shapes merge into a sketch. */
const SKETCH_SCALE = 0.3;
/** Below this one it is hard to read, and a scene may write names in its place. */
const DISTANT_SCALE = 0.6;
/** In pixels: the height of such a name, and the width that it may have on the smallest box. */
const [NAME_HEIGHT, NAME_WIDTH] = [13, 150];
const CORNER = 7;

const round = (n: number): number => Math.round(n * 10) / 10;

export class Pen {
  /** The targets painted, the topmost last. */
  readonly painted: number[] = [];
  readonly sketching: boolean;
  readonly distant: boolean;
  private readonly below: SVGElement[] = [];
  private readonly above: SVGElement[] = [];
  private readonly paths = new Map<string, string[]>();
  private readonly sketched = new Set<number>();
  private readonly named: Box[] = [];

  /** `stateOf` gives the classes for a target that is pointed at or lit. */
  constructor(
    readonly area: Box,
    private readonly scale = 1,
    private readonly stateOf: (target: number) => string = () => "",
  ) {
    this.sketching = scale < SKETCH_SCALE;
    this.distant = scale < DISTANT_SCALE;
  }

  sees(x: number, y: number, w: number, h: number): boolean {
    const { area } = this;
    return x <= area.x + area.w && x + w >= area.x && y <= area.y + area.h && y + h >= area.y;
  }

  /** In a sketch, one thing for each two pixels is enough. The layers are 0 for shapes, 1 for lines and 2 for the scene's own use. */
  isNewPixel(x: number, y: number, layer: 0 | 1 | 2): boolean {
    const column = Math.floor(((x - this.area.x) * this.scale) / 2);
    const row = Math.floor(((y - this.area.y) * this.scale) / 2);
    const before = this.sketched.size;
    return this.sketched.add((column * 16384 + row) * 3 + layer).size > before;
  }

  /** A strip across the area that hides all that was drawn under it. */
  cover(y: number, h: number): void {
    this.above.push(this.rect({ ...this.area, y, h }, "band paper", 0));
  }

  /** A background, under all lines. */
  band(box: Box, classes: string, radius = 0): void {
    if (this.sees(box.x, box.y, box.w, box.h)) this.below.push(this.rect(box, `band ${classes}`, radius));
  }

  /** A shape, which is a target unless that is -1. Returns whether text on it would show. */
  shape(target: number, box: Box, classes: string, radius = 5): boolean {
    if (!this.sees(box.x, box.y, box.w, box.h)) return false;
    if (!this.sketching) {
      if (target >= 0) this.painted.push(target);
      this.above.push(this.rect(box, `shape ${classes}${target >= 0 ? this.stateOf(target) : ""}`, radius));
    } else if (this.isNewPixel(box.x, box.y, 0)) {
      if (target >= 0) this.painted.push(target);
      const [w, h] = [box.w, box.h].map((side) => round(Math.max(side, 1.5 / this.scale)));
      this.addPath(`sketch ${classes}`, `M${this.at([box.x, box.y])}h${w}v${h}h-${w}z`);
    }
    return !this.sketching;
  }

  /** A shape with a text in its middle, or as near to that as shows. */
  node(target: number, box: Box, classes: string, label: string, radius = 5): void {
    if (!this.shape(target, box, classes, radius)) return;
    const half = widthOf(label) / 2 + 8;
    const play = Math.max(0, box.w / 2 - half);
    const middle = box.x + box.w / 2;
    const shown = Math.min(Math.max(middle, this.area.x + half), this.area.x + this.area.w - half);
    this.text(Math.min(Math.max(shown, middle - play), middle + play), box.y + box.h / 2, label, `middle ${classes}`);
  }

  /** A text whose middle is at the height y. Dots of dotted rules stand out. */
  text(x: number, y: number, text: string, classes = ""): void {
    const reach = 14 * text.length;
    if (this.sketching || !this.sees(x - reach, y - 10, 2 * reach, 20)) return;
    const element = svg("text", { x: round(x - this.area.x), y: round(y + 4 - this.area.y), class: classes });
    const parts = classes.includes("dotted") ? printable(text).split("•") : [printable(text)];
    parts.forEach((part, i) => {
      if (i > 0) element.appendChild(svg("tspan", { class: "dot" })).append("•");
      element.append(part);
    });
    this.above.push(element);
  }

  /** Writes a name on a box at the size of ordinary text, as a map does, unless an earlier name is in its way. */
  name(box: Box, text: string, classes = ""): void {
    if (!this.sees(box.x, box.y, box.w, box.h)) return;
    const { area, scale } = this;
    const label = clipName(text, Math.floor(Math.max(box.w * scale - 6, NAME_WIDTH) / smallWidthOf("0")));
    const [w, h] = [(smallWidthOf(label) + 6) / scale, NAME_HEIGHT / scale];
    const x = Math.min(Math.max(box.x + (box.w - w) / 2, area.x), area.x + area.w - w);
    const y = box.y + (box.h - h) / 2;
    if (this.named.some((other) => x < other.x + other.w && other.x < x + w && y < other.y + other.h && other.y < y + h)) return;
    this.named.push({ x, y, w, h });
    const transform = `translate(${this.at([x + w / 2, y + h / 2])}) scale(${1 / scale})`;
    this.above.push(Object.assign(svg("text", { y: 3.5, transform, class: `middle small haloed ${classes}` }), { textContent: printable(label) }));
  }

  /** Level and upright stretches through the points, with round corners. */
  line(classes: string, ...points: Point[]): void {
    if (!this.seesAny(points)) return;
    const last = points[points.length - 1];
    if (this.sketching && !this.isNewPixel(last[0], last[1], 1)) return;
    const near = points.map((point) => this.nearby(point));
    let d = `M${this.at(near[0])}`;
    for (let i = 1; i < near.length - 1; i++) {
      const [before, corner, after] = near.slice(i - 1, i + 2);
      const radius = Math.min(CORNER, distance(before, corner) / (i > 1 ? 2 : 1), distance(corner, after) / (i < near.length - 2 ? 2 : 1));
      d += `L${this.at(towards(corner, before, radius))}Q${this.at(corner)} ${this.at(towards(corner, after, radius))}`;
    }
    this.addPath(`line ${classes}`, `${d}L${this.at(near[near.length - 1])}`);
  }

  /** Cubic curves: a start, and then three points for each. */
  curve(classes: string, points: Point[]): void {
    if (this.seesAny(points)) this.addPath(`line ${classes}`, `M${this.at(points[0])}C${points.slice(1).map((p) => this.at(p)).join(" ")}`);
  }

  polygon(classes: string, ...points: Point[]): void {
    if (!this.sketching && this.seesAny(points)) this.addPath(`solid ${classes}`, `M${points.map((p) => this.at(p)).join("L")}z`);
  }

  /** An arrowhead at tip, coming from the direction of tail. */
  arrow(classes: string, tail: Point, tip: Point): void {
    const [x, y] = towards(tip, tail, 7);
    const [dx, dy] = [(tip[0] - x) / 2, (tip[1] - y) / 2];
    this.polygon(classes, tip, [x - dy, y + dx], [x + dy, y - dx]);
  }

  /** All that was drawn. */
  finish(): SVGGElement {
    const group = svg("g", { transform: `scale(${this.scale})` });
    const paths = Array.from(this.paths, ([classes, parts]) => svg("path", { class: classes, d: parts.join("") }));
    for (const layer of [this.below, paths, this.above]) for (const element of layer) group.append(element);
    return group;
  }

  private rect(box: Box, classes: string, radius: number): SVGRectElement {
    const [left, top] = this.nearby([box.x, box.y]);
    const [right, bottom] = this.nearby([box.x + box.w, box.y + box.h]);
    const [x, y] = [round(left - this.area.x), round(top - this.area.y)];
    return svg("rect", { x, y, width: round(right - left), height: round(bottom - top), rx: radius, class: classes });
  }

  private addPath(classes: string, d: string): void {
    const parts = this.paths.get(classes);
    if (parts) parts.push(d);
    else this.paths.set(classes, [d]);
  }

  private seesAny(points: Point[]): boolean {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points) [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
    return this.sees(left, top, right - left, bottom - top);
  }

  /** Pulls a far point to just outside the area. */
  private nearby([x, y]: Point): Point {
    const { area } = this;
    return [Math.min(Math.max(x, area.x - 40), area.x + area.w + 40), Math.min(Math.max(y, area.y - 40), area.y + area.h + 40)];
  }

  private at([x, y]: Point): string {
    return `${round(x - this.area.x)} ${round(y - this.area.y)}`;
  }
}

function distance(a: Point, b: Point): number {
  return Math.hypot(b[0] - a[0], b[1] - a[1]);
}

function towards(from: Point, to: Point, length: number): Point {
  const part = length / (distance(from, to) || 1);
  return [from[0] + (to[0] - from[0]) * part, from[1] + (to[1] - from[1]) * part];
}
