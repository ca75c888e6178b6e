// The window on a scene: it pans, zooms, folds and exports, by mouse and by
// keyboard, and links what is pointed at with the grammar and the row.

import { h, svg } from "../../lib/dom";
import { iconButton } from "../../widgets/icons";
import type { Highlight, Host } from "../host";
import { Camera, MARGIN } from "./camera";
import { offerExports } from "./export";
import { leaveWindow, toggleWindow } from "./fill";
import { type Box, Pen } from "./pen";
import { type About, type Direction, highlightOf, nearest, type Scene } from "./scene";
import { Tip } from "./tip";
import "./drawing.css";

const NOTHING: Scene = { width: 1, height: 1, targets: 0, first: -1, paint: () => {}, box: () => null, about: () => ({ title: "" }) };
/** Of a stage that is hidden. */
const USUAL_WIDTH = 640;
const ZOOM_STEP = 1.35;
const PAN_STEP = 80;
const DRAG_PIXELS = 4;
const ARROWS: Record<string, [number, number] | undefined> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Stage {
  readonly element: HTMLElement;
  private readonly canvas = svg("svg", { class: "drawing", "aria-hidden": "true" });
  private readonly surface: HTMLElement;
  private readonly camera = new Camera(NOTHING);
  private readonly tip = new Tip();

  private subject = "";
  /** The user has chosen the view, so a new scene of the same subject keeps it. */
  private moved = false;
  private painted: number[] = [];
  /** A target to bring into view once the stage has a size. */
  private followed = -1;
  private frame = 0;
  private pointed = -1;
  private focused = -1;
  private lit: Highlight | null = null;
  private drag: { x: number; y: number; far: boolean } | null = null;

  constructor(
    private readonly host: Pick<Host, "on" | "highlight" | "reveal">,
    private readonly title: string,
  ) {
    this.surface = h(
      "div",
      {
        class: "stage-surface",
        tabindex: 0,
        role: "application",
        "aria-roledescription": "drawing",
        "aria-label": `${title}. Arrow keys move, Space folds, Enter goes to the rule, plus and minus zoom, F fills the window.`,
        onkeydown: (event) => this.key(event),
        onblur: () => this.focus(-1),
        onpointerdown: (event) => this.press(event),
        onpointermove: (event) => this.move(event),
        onpointerup: (event) => this.release(event),
        onpointercancel: () => (this.drag = null),
        onpointerleave: () => this.point(-1),
      },
      this.canvas,
    );
    this.surface.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    const save = iconButton("download", "Export", () => offerExports(save, this.scene, title, this.canvas));
    save.ariaHasPopup = "menu";
    const tools = h(
      "div",
      { class: "stage-tools on-demand", role: "group", "aria-label": `Tools of the ${title.toLowerCase()}` },
      iconButton("window", "Fill the window, or leave it", () => toggleWindow(this.element), "F"),
      iconButton("minus", "Zoom out", () => this.look(() => this.camera.zoom(1 / ZOOM_STEP)), "−"),
      iconButton("plus", "Zoom in", () => this.look(() => this.camera.zoom(ZOOM_STEP)), "+"),
      iconButton("fit", "Show all", () => this.look(() => this.camera.fit()), "0"),
      iconButton("fold", "Fold all", () => this.foldAll(true), "["),
      iconButton("unfold", "Unfold all", () => this.foldAll(false), "]"),
      save,
    );
    this.element = h("div", { class: "stage" }, this.surface, tools, this.tip.element, this.tip.spoken);
    new ResizeObserver(() => this.resize()).observe(this.surface);
    host.on("hover", (what) => {
      this.lit = what;
      this.repaint();
    });
  }

  private get scene(): Scene {
    return this.camera.scene;
  }

  /** Shows a scene. While the subject is the same, the view stays, and so does the target `pinned`. */
  show(scene: Scene, subject: string, pinned = -1): void {
    const same = subject === this.subject;
    const before = same && pinned >= 0 ? this.scene.box(pinned) : null;
    this.point(-1);
    this.tip.hide();
    this.followed = -1;
    this.reflow(scene);
    if (!same || this.focused >= scene.targets) this.focused = -1;
    [this.camera.scene, this.subject, this.moved] = [scene, subject, same && (this.moved || before !== null)];
    this.keepInPlace(pinned, before);
    this.resize();
  }

  /** Paints again, with a target in view. */
  follow(target: number): void {
    const box = this.scene.box(target);
    if (this.measure()) this.look(() => box && this.camera.bring(box));
    else this.followed = target;
  }

  /** Gives the camera the stage's size, and returns whether it has one. */
  private measure(): boolean {
    const { clientWidth, clientHeight } = this.surface;
    if (clientWidth > 0) [this.camera.width, this.camera.height] = [clientWidth, clientHeight];
    return clientWidth > 0;
  }

  private resize(): void {
    const { camera } = this;
    if (!this.measure()) return;
    this.reflow(this.scene);
    if (this.moved) camera.confine();
    else camera.open();
    if (this.followed >= 0) this.follow(this.followed);
    this.followed = -1;
    this.paint();
  }

  private reflow(scene: Scene): void {
    scene.reflow?.((this.surface.clientWidth || USUAL_WIDTH) - 2 * MARGIN);
  }

  private look(change: () => void): void {
    change();
    this.moved = true;
    this.point(-1);
    this.tip.hide();
    this.repaint();
  }

  private repaint(): void {
    this.frame ||= requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const pen = new Pen(this.camera.area, this.camera.scale, (target) => this.stateOf(target));
    this.scene.paint(pen);
    this.painted = pen.painted;
    this.canvas.replaceChildren(pen.finish());
  }

  private stateOf(target: number): string {
    if (target === this.focused) return " focused";
    if (target === this.pointed) return " pointed";
    return this.lit && isLit(this.scene.about(target), this.lit) ? " lit" : "";
  }

  private keepInPlace(target: number, before: Box | null): void {
    const after = before && target < this.scene.targets && this.scene.box(target);
    if (!after) return;
    this.camera.x += this.scene.centred ? after.x + after.w / 2 - before.x - before.w / 2 : after.x - before.x;
    this.camera.y += after.y - before.y;
  }

  private foldAll(folded: boolean): void {
    this.scene.foldAll?.(folded);
    this.focus(-1);
    this.moved = false;
    this.resize();
  }

  /** Does the target's action, or else goes to its rule. */
  private activate(target: number, toRule: boolean): void {
    const { action, place } = this.scene.about(target);
    if (place?.line && (toRule || !action)) {
      leaveWindow();
      this.host.reveal(place.line, place.file);
    } else if (action) {
      const before = this.scene.box(target);
      this.look(() => {
        this.scene.act?.(target);
        this.keepInPlace(target, before);
        this.camera.confine();
      });
    }
  }

  private point(target: number): void {
    if (target === this.pointed) return;
    this.pointed = target;
    this.describe(target, false);
  }

  private focus(target: number): void {
    if (target < 0 && this.focused < 0) return;
    const box = target >= 0 && this.scene.box(target);
    if (box) {
      this.look(() => {
        this.camera.approach();
        this.camera.bring(box);
      });
    }
    this.focused = box ? target : -1;
    this.describe(this.focused, true);
  }

  private describe(target: number, byKeyboard: boolean): void {
    const box = target >= 0 && this.scene.box(target);
    const about = box && this.scene.about(target);
    this.host.highlight(about ? highlightOf(about) : null);
    this.surface.classList.toggle("on-target", Boolean(about && (about.action ?? about.place?.line)));
    if (about) {
      const { x, y, scale } = this.camera;
      this.tip.show(about, { x: (box.x - x) * scale, y: (box.y - y) * scale, w: box.w * scale, h: box.h * scale }, this.camera, byKeyboard);
    } else {
      this.tip.hide();
    }
    this.repaint();
  }

  private key(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { camera, scene, focused } = this;
    const arrow = ARROWS[event.key];
    const direction = event.key as Direction;
    if (arrow && event.shiftKey) this.look(() => camera.pan(arrow[0] * PAN_STEP, arrow[1] * PAN_STEP));
    else if (event.key === "Home" || (arrow && focused < 0)) this.focus(scene.first);
    else if (arrow) this.focus(scene.neighbour?.(focused, direction) ?? nearest(scene, focused, direction));
    else if (event.key === "End") this.focus(lastShown(scene));
    else if (event.key === "+" || event.key === "=") this.look(() => camera.zoom(ZOOM_STEP));
    else if (event.key === "-") this.look(() => camera.zoom(1 / ZOOM_STEP));
    else if (event.key === "0") this.look(() => camera.fit());
    else if (event.key === "f" || event.key === "F") toggleWindow(this.element);
    else if (event.key === "[" || event.key === "]") this.foldAll(event.key === "[");
    else if (event.key === "Escape" && focused >= 0) this.focus(-1);
    else if ((event.key === " " || event.key === "Enter") && focused >= 0) {
      this.activate(focused, event.key === "Enter");
      this.focus(this.focused);
    } else return;
    event.preventDefault();
  }

  private wheel(event: WheelEvent): void {
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 20;
    const [dx, dy] = [event.deltaX * unit, event.deltaY * unit];
    const onlyWide = this.scene.height < this.camera.area.h;
    if (event.ctrlKey || event.metaKey) this.look(() => this.camera.zoom(Math.exp(-Math.max(-40, Math.min(dy, 40)) / 120), event.offsetX, event.offsetY));
    else if (event.shiftKey || onlyWide) this.look(() => this.camera.pan(dx + dy, 0));
    else this.look(() => this.camera.pan(dx, dy));
  }

  private press(event: PointerEvent): void {
    if (event.button !== 0) return;
    this.drag = { x: event.clientX, y: event.clientY, far: false };
    this.surface.setPointerCapture(event.pointerId);
  }

  private move(event: PointerEvent): void {
    const { drag } = this;
    if (!drag) return this.point(this.targetAt(event));
    const [dx, dy] = [drag.x - event.clientX, drag.y - event.clientY];
    if (!drag.far && Math.hypot(dx, dy) < DRAG_PIXELS) return;
    this.drag = { x: event.clientX, y: event.clientY, far: true };
    this.look(() => this.camera.pan(dx, dy));
  }

  private release(event: PointerEvent): void {
    const target = this.drag?.far === false ? this.targetAt(event) : -1;
    this.drag = null;
    if (target >= 0) this.activate(target, event.ctrlKey || event.metaKey);
  }

  private targetAt(event: PointerEvent): number {
    const { camera } = this;
    const [x, y] = [camera.x + event.offsetX / camera.scale, camera.y + event.offsetY / camera.scale];
    const hit = (target: number): boolean => {
      const box = this.scene.box(target);
      return box !== null && x >= box.x && x <= box.x + box.w && y >= box.y && y <= box.y + box.h;
    };
    return this.painted.findLast(hit) ?? -1;
  }
}

function lastShown(scene: Scene): number {
  let target = scene.targets - 1;
  while (target >= 0 && !scene.box(target)) target--;
  return target;
}

function isLit(about: About, lit: Highlight): boolean {
  const own = highlightOf(about);
  if (lit.span) return own.span?.start === lit.span.start && own.span.end === lit.span.end;
  return lit.line === undefined ? lit.name !== undefined && own.name === lit.name : own.line === lit.line || (about.lines?.includes(lit.line) ?? false);
}
