// The note that tells what a target stands for, to the eye and to a screen reader.

import { fill, h } from "../../lib/dom";
import type { Box } from "./pen";
import { type About, where } from "./scene";

const INSET = 6;

export class Tip {
  readonly element = h("div", { class: "stage-tip", "aria-hidden": "true", hidden: true });
  readonly spoken = h("div", { class: "sr-only", "aria-live": "polite" });

  /** Shows the note in a corner, where it hides least, and never over the box, which is in pixels of the stage. */
  show(about: About, box: Box, stage: { width: number; height: number }, byKeyboard: boolean): void {
    const details = (about.details ?? []).filter((detail) => typeof detail === "string" && detail !== "");
    const [press, pressOther] = byKeyboard ? ["Space", "Enter"] : ["Click", about.action ? "Ctrl-click" : "Click"];
    const hints = [about.action && `${press} to ${about.action}`, about.place?.line && `${pressOther} for ${where(about.place)}`].filter(Boolean);
    fill(this.element, h("strong", null, about.title), ...details.map((detail) => h("div", null, detail)), hints.length > 0 && h("small", null, hints.join(" · ")));
    this.element.hidden = false;
    if (byKeyboard) this.spoken.textContent = [about.title, ...details, ...hints].join(". ");

    const { offsetWidth: width, offsetHeight: height, style } = this.element;
    const [right, bottom] = [stage.width - width - INSET, stage.height - height - INSET];
    const corners = [[INSET, bottom], [right, bottom], [INSET, INSET], [right, INSET]];
    const isClear = ([x, y]: number[]): boolean => x > box.x + box.w || x + width < box.x || y > box.y + box.h || y + height < box.y;
    [style.left, style.top] = (corners.find(isClear) ?? corners[0]).map((at) => `${Math.max(at, 0)}px`);
  }

  hide(): void {
    this.element.hidden = true;
  }
}
