// The foot of the tab Learn: how far learning is, how right it expects to be, and what it has to say.

import { type Child, fill, h } from "../../lib/dom";
import type { Learned, LearnedNote, Marks } from "../../lib/messages";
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

type Counts = Pick<Marks, "marked" | "empty">;

function countOf({ marked, empty }: Counts): Child {
  const title = "A row that is saved or loaded with no marks says that it has nothing to find.";
  const rest = empty > 0 && h("span", { class: "muted", title }, `, ${count(empty)} as empty`);
  return h("span", null, h("strong", null, marked === 0 ? "No row is marked yet" : `${plural(marked, "row")} marked`), rest);
}

export function learningStatus({ results }: Page, learner: Learner): { element: HTMLElement; notes: HTMLElement; draw: (counts: Counts) => void } {
  const button = (command: string, title: string, kind = "") => h("button", { class: `btn small ${kind}`, "data-command": command }, title);
  const [learn, cancel, review] = [button("learn.run", "Learn"), button("learn.cancel", "Cancel", "ghost"), button("learn.review", "Review the changes", "primary")];
  const bar = h("progress", { "aria-label": "Learning" });
  const running = h("span", { class: "row muted" }, "Learning", bar, cancel);
  const figures = h("span", { class: "row spacer", role: "status" });
  const failure = h("p", { class: "failure", role: "alert" });
  const notes = h("ul", { class: "learning-notes" });
  let counts: Counts = { marked: 0, empty: 0 };
  let drawn: unknown[] = [];

  const link = (index: number) => h("button", { class: "btn ghost small", onclick: () => results.reveal("corpus", index) }, `Row ${count(index + 1)}`);
  const note = ({ kind, message, rows = [] }: LearnedNote) => h("li", { class: kind }, message, ...rows.slice(0, linked).map(link));

  /** A long row or many fields push the notes out of sight. */
  function warnings({ notes: all }: Learned): Child {
    const { length } = all.filter(({ kind }) => kind !== "mark_next");
    return length > 0 && h("button", { class: "btn ghost small warnings", onclick: () => notes.scrollIntoView({ block: "nearest" }) }, plural(length, "warning"));
  }

  function draw(now = counts): void {
    const { progress, result, pending, problem } = learner;
    counts = now;
    bar.value = progress ?? 0;
    running.hidden = progress === null;
    learn.hidden = progress !== null || counts.marked === 0;
    learn.textContent = result ? "Learn again" : "Learn";
    review.hidden = !pending;
    const state = [counts.marked, counts.empty, result, problem];
    if (state.every((part, i) => part === drawn[i])) return;
    drawn = state;
    failure.textContent = problem;
    fill(figures, countOf(counts), result && estimateOf(result), result && warnings(result));
    fill(notes, ...(result?.notes ?? []).map(note));
  }

  learner.on("change", () => draw());
  draw();
  return { element: h("div", { class: "learning-status" }, failure, figures, running, learn, review), notes, draw };
}
