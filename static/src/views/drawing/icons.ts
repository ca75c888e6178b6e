import { h } from "../../lib/dom";
import { svg } from "./pen";

const PATHS = {
  in: "M3.5 8h9M8 3.5v9",
  out: "M3.5 8h9",
  fit: "M2.5 6V3.5h3M13.5 6V3.5h-3M2.5 10v2.5h3M13.5 10v2.5h-3M6.5 8h3",
  fold: "M5 2.5l3 3 3-3M5 13.5l3-3 3 3M3 8h10",
  unfold: "M5 5l3-3 3 3M5 11l3 3 3-3M3 8h10",
  save: "M8 2.5V10M5 7.5l3 3 3-3M3 13.5h10",
  previous: "M10 3.5L5.5 8l4.5 4.5",
  next: "M6 3.5L10.5 8 6 12.5",
  start: "M11.5 3.5L7 8l4.5 4.5M4.5 3.5v9",
  end: "M4.5 3.5L9 8l-4.5 4.5M11.5 3.5v9",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
};

/** A small button with a picture. `key` is its shortcut. */
export function iconButton(icon: keyof typeof PATHS, label: string, onclick: () => void, key?: string): HTMLButtonElement {
  const picture = svg("svg", { class: "view-icon", viewBox: "0 0 16 16", "aria-hidden": "true" });
  picture.append(svg("path", { d: PATHS[icon] }));
  const title = key ? `${label} (${key})` : label;
  return h("button", { class: "btn ghost small icon", type: "button", "aria-label": label, title, onclick }, picture);
}
