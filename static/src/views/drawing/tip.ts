// The note that tells what a target stands for, to the eye and to a screen reader.

import { fill, h } from "../../lib/dom";
import { type About, type Box, where } from "./scene";

export class Tip {
  readonly element = h("div", { class: "stage-tip", "aria-hidden": "true", hidden: true });
  readonly spoken = h("div", { class: "sr-only", "aria-live": "polite" });

  /** Shows the note beside a box, given in pixels of the stage, and inside the stage. */
  show(about: About, box: Box, stage: { width: number; height: number }, byKeyboard: boolean): void {
    const details = (about.details ?? []).filter((detail) => typeof detail === "string" && detail !== "");
    const [press, pressOther] = byKeyboard ? ["Space", "Enter"] : ["Click", about.action ? "Ctrl-click" : "Click"];
    const hints = [about.action && `${press} to ${about.action}`, about.place?.line && `${pressOther} for ${where(about.place)}`].filter(Boolean);
    fill(this.element, h("strong", null, about.title), ...details.map((detail) => h("div", null, detail)), hints.length > 0 && h("small", null, hints.join(" · ")));
    this.element.hidden = false;
    if (byKeyboard) this.spoken.textContent = [about.title, ...details, ...hints].join(". ");

    const { offsetWidth: width, offsetHeight: height, style } = this.element;
    const below = box.y + box.h + 8;
    const top = below + height <= stage.height || box.y < height + 8 ? below : box.y - height - 8;
    style.left = `${Math.max(4, Math.min(box.x + box.w / 2 - width / 2, stage.width - width - 4))}px`;
    style.top = `${Math.max(4, Math.min(top, stage.height - height - 4))}px`;
  }

  hide(): void {
    this.element.hidden = true;
  }
}
