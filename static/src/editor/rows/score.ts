// The lines of counts that appear with the first label: how many rows are right,
// and under that each field's figures or, among wrong rows, the kinds of error.

import { type Child, fill, h } from "../../lib/dom";
import type { ErrorCount, Figures, Score, Stats } from "../../lib/messages";
import { count } from "../../lib/text";
import type { Page } from "../page";
import { type Count, filterChips } from "./chips";

const counted: Count[] = [
  { filter: "right", title: "rows that are right", of: (s) => s.score?.rows_right, label: (n) => `${n} right` },
  { filter: "wrong", title: "rows that are wrong", of: (s) => s.score?.wrong, label: (n) => `${n} wrong` },
  { filter: "unchecked", title: "unchecked rows", of: (s) => s.score?.unchecked, label: (n) => `${n} unchecked` },
  { filter: "better", title: "rows that got better", of: (s) => s.score?.better, label: (n) => `${n} better` },
  { filter: "worse", title: "rows that got worse", of: (s) => s.score?.worse, label: (n) => `${n} worse` },
];

/** The most fields or kinds of error that are listed. At first it is as many as fit on a line. */
const most = 200;

/** About how wide an item of a line is, in pixels. */
const widthOf = (text: string) => 7 * text.length + 22;

const faults = ({ expected, found, right }: Figures) => expected + found - 2 * right;

/** Only a share that is 100 is written so. */
function figure(share: number, decimals = 1): string {
  return share === 100 ? "100" : Math.min(share, 100 - 10 ** -decimals).toFixed(decimals);
}

function explain({ precision, recall, f1, expected, found, right }: Figures): string {
  return [
    `Precision ${figure(precision)}%: ${count(right)} of ${count(found)} found are right`,
    `Recall ${figure(recall)}%: ${count(right)} of ${count(expected)} expected are found`,
    `F1 ${figure(f1)}`,
  ].join("\n");
}

function gain({ f1, baseline_f1: before = f1 }: Score): Child {
  const size = Math.abs(f1 - before);
  const attributes = { class: `badge ${f1 > before ? "ok" : "error"}`, title: `The baseline’s F1 is ${figure(before)}` };
  return size > 0 && h("span", attributes, `${f1 > before ? "+" : "−"}${size < 0.05 ? "<0.1" : size.toFixed(1)}`);
}

/** A row that was only called wrong does not say which values are, so F1 cannot count it. */
function leftOut({ errors }: Score): Child {
  const rows = errors.find(({ kind }) => kind === "rejected")?.rows;
  const title = "F1, precision and recall need the right values. Correct these rows (C) to have them count.";
  return !!rows && h("small", { class: "muted", title }, `without ${count(rows)} marked wrong`);
}

export function scoreLines(page: Page): { element: HTMLElement; draw: (stats: Stats | null) => void } {
  const { results } = page;
  const chips = filterChips(page, counted);
  const overall = h("span", { class: "overall row" });
  const details = h("div", { class: "chips details", role: "group" });
  const element = h("div", { class: "score" }, h("div", { class: "chips" }, overall, ...chips.elements), details);
  let expanded = false;
  let drawn = "";
  let last: Stats | null = null;
  let width = 0;
  new ResizeObserver(([{ contentRect }]) => {
    width = contentRect.width || width;
    requestAnimationFrame(() => drawScore(last)); // not at once, since it changes the height
  }).observe(element);

  const field = ([name, figures]: [string, Figures]) =>
    h("span", { class: "figures", title: explain(figures) }, name, h("b", null, `${figure(figures.precision, 0)} / ${figure(figures.recall, 0)}`));

  function error({ title, rows }: Pick<ErrorCount, "title" | "rows">): HTMLElement {
    const pressed = results.watch.error === title;
    const onclick = () => results.choose({ error: pressed ? undefined : title });
    return h("button", { class: "chip", "aria-pressed": String(pressed), title, "data-key": title, onclick }, h("b", null, count(rows)), h("span", { class: "truncate" }, title));
  }

  /** Shows the items that fit on a line and the one that is pressed, or else all. */
  function list(label: string, items: HTMLElement[]): void {
    const isPressed = (item: HTMLElement) => item.ariaPressed === "true";
    const widths = items.map((item) => widthOf(item.textContent));
    const sum = (counted: (i: number) => boolean) => widths.reduce((total, each, i) => total + (counted(i) ? each : 0), widthOf(label) - 22);
    const overflows = sum(() => true) > width;
    let room = overflows ? width - widthOf("10 of 100…") - sum((i) => isPressed(items[i])) : Infinity;
    const shown = items.filter((item, i) => {
      if (isPressed(item)) return true;
      room -= widths[i];
      return expanded ? i < most : room >= 0;
    });
    const toggle = () => ((expanded = !expanded), drawScore(last));
    const more = h(
      "button",
      { class: "chip", "aria-expanded": String(expanded), "data-key": "", title: expanded ? "Show fewer" : "Show more", onclick: toggle },
      shown.length < items.length ? `${shown.length} of ${count(items.length)}…` : "fewer",
    );
    const focused = details.contains(document.activeElement) ? (document.activeElement as HTMLElement).dataset.key : undefined;
    details.hidden = items.length === 0;
    details.ariaLabel = label;
    fill(details, h("span", { class: "muted" }, label), ...shown, overflows && more);
    [...details.querySelectorAll("button")].find(({ dataset }) => dataset.key === focused)?.focus();
  }

  function drawScore(stats: Stats | null): void {
    const { filter, error: picked } = results.watch;
    const score = stats?.score;
    last = stats;
    chips.draw(stats);
    const state = JSON.stringify([score, filter, picked, expanded, width]);
    if (state === drawn) return;
    drawn = state;
    element.hidden = !score && !counted.some((c) => c.filter === filter);
    details.hidden = overall.hidden = !score;
    if (!score) return;
    const pending = !!score.pending && h("small", { class: "muted" }, `so far, with ${count(score.pending)} to go`);
    fill(overall, h("strong", { title: explain(score) }, `F1 ${score.expected + score.found > 0 ? figure(score.f1) : "–"}`), gain(score), pending || leftOut(score));
    if (filter === "wrong") {
      const mended = picked && !score.errors.some(({ title }) => title === picked) ? [{ title: picked, rows: 0 }] : [];
      list("Errors", [...score.errors, ...mended].map(error));
    } else {
      const fields = Object.entries(score.fields).sort(([a, x], [b, y]) => faults(y) - faults(x) || y.expected - x.expected || a.localeCompare(b));
      list("Precision / recall", fields.map(field));
    }
  }
  return { element, draw: drawScore };
}
