// Badges, and the line that stands where an answer will come.

import { h } from "../lib/dom";

type Tone = "" | "ok" | "info" | "warning" | "error";

export function badge(tone: Tone, text: string, title?: string): HTMLElement {
  return h("span", { class: `badge ${tone}`, title }, text);
}

export function pending(text: string): HTMLElement {
  return h("p", { class: "row muted", role: "status" }, h("span", { class: "spinner" }), text);
}
