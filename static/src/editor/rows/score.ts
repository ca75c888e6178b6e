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

/** How many fields or kinds of error show at first, and at most. */
const few = 4;
const most = 200;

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

export function scoreLines(page: Page): { element: HTMLElement; draw: (stats: Stats | null) => void } {
  const { results } = page;
  const chips = filterChips(page, counted);
  const overall = h("span", { class: "overall row" });
  const details = h("div", { class: "chips details", role: "group" });
  const element = h("div", { class: "score" }, h("div", { class: "chips" }, overall, ...chips.elements), details);
  let expanded = false;
  let drawn = "";

  const field = ([name, figures]: [string, Figures]) =>
    h("span", { class: "figures", title: explain(figures) }, name, h("b", null, `${figure(figures.precision, 0)} / ${figure(figures.recall, 0)}`));

  function error({ title, rows }: Pick<ErrorCount, "title" | "rows">): HTMLElement {
    const pressed = results.watch.error === title;
    const onclick = () => results.choose({ error: pressed ? undefined : title });
    return h("button", { class: "chip", "aria-pressed": String(pressed), title, "data-key": title, onclick }, h("b", null, count(rows)), h("span", { class: "truncate" }, title));
  }

  /** The first few items, among which is any that `always` picks, or all of them. */
  function list<T>(label: string, items: T[], draw: (item: T) => HTMLElement, always: (item: T) => boolean, stats: Stats): void {
    const shown = items.filter((item, i) => i < (expanded ? most : few) || always(item));
    const toggle = () => ((expanded = !expanded), drawScore(stats));
    const more = h(
      "button",
      { class: "chip", "aria-expanded": String(expanded), "data-key": "", title: expanded ? "Show fewer" : "Show more", onclick: toggle },
      shown.length < items.length ? `${shown.length} of ${count(items.length)}…` : "fewer",
    );
    const focused = details.contains(document.activeElement) ? (document.activeElement as HTMLElement).dataset.key : undefined;
    details.hidden = items.length === 0;
    details.ariaLabel = label;
    fill(details, h("span", { class: "muted" }, label), ...shown.map(draw), items.length > few && more);
    [...details.querySelectorAll("button")].find(({ dataset }) => dataset.key === focused)?.focus();
  }

  function drawScore(stats: Stats | null): void {
    const { filter, error: picked } = results.watch;
    const score = stats?.score;
    chips.draw(stats);
    const state = JSON.stringify([score, filter, picked, expanded]);
    if (state === drawn) return;
    drawn = state;
    element.hidden = !score && !counted.some((c) => c.filter === filter);
    details.hidden = overall.hidden = !score;
    if (!score) return;
    const pending = !!score.pending && h("small", { class: "muted" }, `so far, with ${count(score.pending)} to go`);
    fill(overall, h("strong", { title: explain(score) }, `F1 ${score.expected + score.found > 0 ? figure(score.f1) : "–"}`), gain(score), pending);
    if (filter === "wrong") {
      const mended = picked && !score.errors.some(({ title }) => title === picked) ? [{ title: picked, rows: 0 }] : [];
      list("Errors", [...score.errors, ...mended], error, ({ title }) => title === picked, stats);
    } else {
      const fields = Object.entries(score.fields).sort(([a, x], [b, y]) => y.expected - x.expected || a.localeCompare(b));
      list("Precision / recall", fields, field, () => false, stats);
    }
  }
  return { element, draw: drawScore };
}
