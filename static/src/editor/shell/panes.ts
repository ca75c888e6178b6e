// The dividers between the panes, which move by pointer and by keyboard.

import { recall, remember } from "../../lib/preferences";
import type { Page } from "../page";

/** Each divider sets `--split` of its parent: the percentage that the first pane takes. */
function mountDivider(divider: HTMLElement): void {
  const parent = divider.parentElement as HTMLElement;
  const vertical = divider.getAttribute("aria-orientation") === "vertical";
  const initial = Number(divider.getAttribute("aria-valuenow"));
  let split = initial;

  function move(to: number): void {
    split = Math.max(12, Math.min(to, vertical ? 85 : 94));
    parent.style.setProperty("--split", `${split}%`);
    divider.setAttribute("aria-valuenow", String(Math.round(split)));
    remember(divider.id, String(split));
  }

  move(Number(recall(divider.id)) || initial);
  divider.addEventListener("dblclick", () => move(initial));
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", ({ pointerId, x, y }) => {
    if (!divider.hasPointerCapture(pointerId)) return;
    const box = parent.getBoundingClientRect();
    move(100 * (vertical ? (x - box.x) / box.width : (y - box.y) / box.height));
  });
  divider.addEventListener("keydown", (event) => {
    const to = {
      ArrowLeft: split - 3,
      ArrowUp: split - 3,
      ArrowRight: split + 3,
      ArrowDown: split + 3,
      Home: 0,
      End: 100,
      Enter: initial,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    move(to);
  });
}

export function mountPanes({ commands }: Page): void {
  document.querySelectorAll<HTMLElement>(".divider").forEach(mountDivider);
  const panes = ["pane-grammar", "pane-data", "pane-views", "pane-help"].flatMap((id) => document.getElementById(id) ?? []);
  const step = (by: number) => () => {
    const pane = panes.at((panes.findIndex((p) => p.contains(document.activeElement)) + by) % panes.length);
    const stops = [".cm-content[aria-label=Grammar]", ".grid:not([hidden])", "[role=tab][aria-selected=true]"];
    stops
      .map((selector) => pane?.querySelector<HTMLElement>(selector))
      .find(Boolean)
      ?.focus();
  };
  commands.add(
    { id: "pane.next", title: "Go to the next pane", key: "F6", run: step(1) },
    { id: "pane.previous", title: "Go to the previous pane", key: "Shift-F6", run: step(-1) },
  );
}
