// Values and trees, indented, and how a row's two results differ.

import { h } from "../lib/dom";
import { indent, markChanges, type Notation, type Token } from "../lib/indent";
import type { Difference } from "../lib/messages";
import { badge } from "./status";
import "./difference.css";

/** The word and the badge's class for each kind of change, the gravest first. */
export const changeKinds = {
  lost: { label: "lost", tone: "error" },
  changed: { label: "changed", tone: "warning" },
  gained: { label: "gained", tone: "ok" },
  tree: { label: "another tree", tone: "info" },
} as const;

export function changeBadge(change: Difference["change"]): HTMLElement {
  return badge(changeKinds[change].tone, changeKinds[change].label);
}

/** Shows JSON indented, with keys as a grammar writes them. */
export function indentedValue(json: string): HTMLElement {
  return draw(indent(json, "value"));
}

/** Shows before beside after, with what differs marked: only the fields that changed, or else the whole results. */
export function resultDifference({ change, before, after, fields = [] }: Difference): HTMLElement {
  const title = ({ match, name }: (typeof fields)[number]) => [match && `match ${match}`, name || (fields.length > 1 && "Result")].filter(Boolean).join(", ");
  const named = fields.some(title);
  const cells = fields.length
    ? fields.flatMap((field) => [named && h("span", { class: "field-name" }, title(field)), pair(field.before, field.after, "value", "none")])
    : [pair(before, after, change === "tree" ? "tree" : "value", "no match")];
  return h("div", { class: named ? "difference named" : "difference" }, ...cells);
}

function pair(before: string, after: string, notation: Notation, absent: string): HTMLElement {
  const isFailure = (text: string) => /^(error|limit): /.test(text);
  const [old, next] = [before, after].map((text) => (isFailure(text) ? [] : indent(text, notation)));
  if (old.length > 0 && next.length > 0) markChanges(old, next);
  const side = (text: string, tokens: Token[], mark: "del" | "ins") => (tokens.length ? draw(tokens, mark) : h("span", { class: "muted" }, text || absent));
  const arrow = h("span", { class: "muted", role: "img", "aria-label": "becomes" }, "→");
  return h("div", { class: "pair" }, side(before, old, "del"), h("div", { class: "after" }, arrow, side(after, next, "ins")));
}

function draw(tokens: Token[], mark: "del" | "ins" = "ins"): HTMLElement {
  const code = h("code", { class: "indented" });
  let marked: HTMLElement | null = null;
  for (const { text, gap, changed } of tokens) {
    if (!changed || gap.includes("\n")) marked = null;
    (marked ?? code).append(gap);
    if (changed) marked ??= code.appendChild(h(mark));
    (marked ?? code).append(text);
  }
  code.normalize();
  return code;
}
