// Which part of a scene shows.

import type { Box } from "./pen";
import type { Scene } from "./scene";

export const MARGIN = 14;
const MAX_SCALE = 3;
/** A scene opens no smaller than this, even if it then does not fit. */
const READABLE = 0.72;

export class Camera {
  /** The point of the scene at the top left corner. */
  x = 0;
  y = 0;
  scale = 1;
  /** Of the window, in pixels. */
  width = 0;
  height = 0;

  constructor(public scene: Scene) {}

  get area(): Box {
    return { x: this.x, y: this.y, w: this.width / this.scale, h: this.height / this.scale };
  }

  /** The scale at which all of the scene shows. */
  private get whole(): number {
    const room = (side: number): number => Math.max(side - 2 * MARGIN, 1);
    return Math.min(1, room(this.width) / this.scene.width, room(this.height) / this.scene.height);
  }

  fit(): void {
    this.scale = this.whole;
    this.confine();
  }

  /** Shows all of the scene if it stays readable, and else its first target. */
  open(): void {
    this.scale = this.whole >= READABLE ? this.whole : 0.9;
    this.x = this.y = -Infinity;
    this.confine();
    const box = this.scene.box(this.scene.first);
    if (box && this.scene.centred) this.x = box.x + box.w / 2 - this.area.w / 2;
    if (box) this.bring(box, true);
  }

  pan(right: number, down: number): void {
    this.x += right / this.scale;
    this.y += down / this.scale;
    this.confine();
  }

  /** Zooms about a pixel of the window. */
  zoom(factor: number, left = this.width / 2, top = this.height / 2): void {
    const scale = Math.min(Math.max(this.scale * factor, Math.min(this.whole, 0.5)), MAX_SCALE);
    this.x += left / this.scale - left / scale;
    this.y += top / this.scale - top / scale;
    this.scale = scale;
    this.confine();
  }

  /** Brings a box into view: as little as it takes, or else to the middle. */
  bring(box: Box, toMiddle = false): void {
    const { w, h } = this.area;
    const margin = MARGIN / this.scale;
    const shift = (at: number, room: number, start: number, size: number): number => {
      const near = Math.min(Math.max(at, start + size + margin - room), start - margin);
      return toMiddle && near !== at && size < room ? start + size / 2 - room / 2 : near;
    };
    this.x = shift(this.x, w, box.x, box.w);
    this.y = shift(this.y, h, box.y, box.h);
    this.confine();
  }

  /** Makes text readable again, if the scene is a mere sketch. */
  approach(): void {
    if (this.scale < READABLE / 2) this.scale = 0.9;
  }

  /** Keeps the scene from leaving the window. */
  confine(): void {
    const { w, h } = this.area;
    const margin = MARGIN / this.scale;
    const limit = (at: number, spare: number, centred?: boolean): number =>
      spare >= 2 * margin - 1e-6 ? (centred ? -spare / 2 : -margin) : Math.min(Math.max(at, -margin), margin - spare);
    this.x = limit(this.x, w - this.scene.width, this.scene.centred);
    this.y = limit(this.y, h - this.scene.height);
  }
}
