// The foot of the tab Learn: how far learning is, how right it expects to be, and what it has to say.

import { type Child, fill, h } from "../../lib/dom";
import type { Learned, LearnedNote } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import type { Page } from "../page";
import type { Learner } from "./learner";

/** The rows that a note links to. */
const linked = 3;

function estimateOf({ estimate, marked }: Learned): Child {
  if (estimate == null) return h("span", { class: "muted" }, "Too few to tell how right it is");
  const title = `The F1 that the learned lines should reach on other rows, found by leaving some of the ${count(marked)} marked rows out. With few rows it is rough.`;
  return h("span", { title }, "Expected F1 about ", h("strong", null, estimate === 100 ? 100 : Math.min(99, Math.round(estimate))), " on other rows");
}

export function learningStatus({ results }: Page, learner: Learner): { element: HTMLElement; notes: HTMLElement; draw: (marked?: number) => void } {
  const button = (command: string, title: string, kind = "") => h("button", { class: `btn small ${kind}`, "data-command": command }, title);
  const [learn, cancel, review] = [button("learn.run", "Learn"), button("learn.cancel", "Cancel", "ghost"), button("learn.review", "Review the changes", "primary")];
  const bar = h("progress", { "aria-label": "Learning" });
  const running = h("span", { class: "row muted" }, "Learning", bar, cancel);
  const figures = h("span", { class: "row spacer", role: "status" });
  const notes = h("ul", { class: "learning-notes" });
  let marked = 0;
  let drawn: unknown[] = [];

  const link = (index: number) => h("button", { class: "btn ghost small", onclick: () => results.reveal("corpus", index) }, `Row ${count(index + 1)}`);
  const note = ({ kind, message, rows = [] }: LearnedNote) => h("li", { class: kind }, message, ...rows.slice(0, linked).map(link));

  function draw(now = marked): void {
    const { progress, result, pending, problem } = learner;
    marked = now;
    bar.value = progress ?? 0;
    running.hidden = progress === null;
    learn.hidden = progress !== null || marked === 0;
    learn.textContent = result ? "Learn again" : "Learn";
    review.hidden = !pending;
    const state = [marked, result, problem];
    if (state.every((part, i) => part === drawn[i])) return;
    drawn = state;
    fill(figures, h("strong", null, marked === 0 ? "No row is marked yet" : `${plural(marked, "row")} marked`), result && estimateOf(result));
    fill(notes, problem !== "" && h("li", { class: "failure" }, h("span", { role: "alert" }, problem)), ...(result?.notes ?? []).map(note));
  }

  learner.on("change", () => draw());
  draw();
  return { element: h("div", { class: "learning-status" }, figures, running, learn, review), notes, draw };
}
