// Line icons on a 16 by 16 grid.

import { h, svg } from "../lib/dom";

const paths = {
  check: "M3.5 8.5l3 3 6-7",
  cross: "M4 4l8 8M12 4l-8 8",
  dash: "M5 8h6",
  alert: "M8 2.5 14 13H2zM8 6.5v3M8 11.2v.1",
  question: "M5.5 5.8a2.5 2.5 0 1 1 3.8 2.1C8.4 8.5 8 9 8 10M8 12.7v.1",
  plus: "M8 3v10M3 8h10",
  ban: "M13.5 8a5.5 5.5 0 1 1-11 0 5.5 5.5 0 0 1 11 0M4.2 4.2l7.6 7.6",
  pin: "M4.5 2.5h7v11L8 10.7l-3.5 2.8z",
  trash: "M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9",
  expand: "M9.5 3H13v3.5M13 3 9 7M6.5 13H3V9.5M3 13l4-4",
  window: "M2.5 3h11v10h-11zM2.5 5.5h11",
  upload: "M8 10.5v-8M5 5.5l3-3 3 3M2.5 10.5v3h11v-3",
  download: "M8 2.5v8M5 7.5l3 3 3-3M2.5 10.5v3h11v-3",
  spark: "M8 2l1.5 4.5L14 8l-4.5 1.5L8 14 6.5 9.5 2 8l4.5-1.5z",
  clock: "M13.5 8a5.5 5.5 0 1 1-11 0 5.5 5.5 0 0 1 11 0M8 5v3.2l2 1.3",
  chevron: "M4.5 6.5 8 10l3.5-3.5",
  fork: "M8 14V9M8 9 4 5V2.5M8 9l4-4V2.5",
  book: "M8 4.5c-1.3-1.2-3.3-1.5-6-1.3v9c2.7-.2 4.7.1 6 1.3 1.3-1.2 3.3-1.5 6-1.3v-9c-2.7-.2-4.7.1-6 1.3zv9",
  search: "M11 7a4 4 0 1 1-8 0 4 4 0 0 1 8 0M10 10l3.5 3.5",
  columns: "M2.5 3h11v10h-11zM6.2 3v10M9.8 3v10",
  pencil: "M3 13l.7-3L11 2.7 13.3 5 6 12.3zM9.5 4.2l2.3 2.3",
  minus: "M3.5 8h9",
  fit: "M2.5 6V3.5h3M13.5 6V3.5h-3M2.5 10v2.5h3M13.5 10v2.5h-3M6.5 8h3",
  fold: "M5 2.5l3 3 3-3M5 13.5l3-3 3 3M3 8h10",
  unfold: "M5 5l3-3 3 3M5 11l3 3 3-3M3 8h10",
  previous: "M10 3.5L5.5 8l4.5 4.5",
  next: "M6 3.5L10.5 8 6 12.5",
  start: "M11.5 3.5L7 8l4.5 4.5M4.5 3.5v9",
  end: "M4.5 3.5L9 8l-4.5 4.5M11.5 3.5v9",
} as const;

export type IconName = keyof typeof paths;

export function icon(name: IconName): SVGSVGElement {
  const picture = svg("svg", { class: "glyph", viewBox: "0 0 16 16", "aria-hidden": "true" });
  picture.append(svg("path", { d: paths[name] }));
  return picture;
}

/** A small button with an icon. `key` is its shortcut. */
export function iconButton(name: IconName, label: string, onclick: () => void, key?: string): HTMLButtonElement {
  const title = key ? `${label} (${key})` : label;
  return h("button", { class: "btn ghost small icon", type: "button", "aria-label": label, title, onclick }, icon(name));
}
