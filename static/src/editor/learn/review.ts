// The dialog that shows what learning would change, before it does.

import { problemLine } from "../../dialogs/form";
import { type Child, fill, h, openDialog } from "../../lib/dom";
import type { Learned, Merged } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { listingSummary, listingTable } from "../../widgets/listing";
import type { Learner } from "./learner";

function describe({ listing, own, labelled, before, after, problem }: Merged, learned: Learned): Child[] {
  const right = `Marked rows right: ${count(before)} → ${count(after)} of ${count(labelled)}`;
  return [
    h(
      "p",
      { class: "row" },
      listingSummary(listing),
      !problem && h("span", { class: after < before ? "badge error" : "" }, right),
      h("span", { class: "spacer" }),
      own > 0 && h("span", { class: "muted" }, `${plural(own, "line")} written by hand ${own === 1 ? "stays as it is" : "stay as they are"}`),
    ),
    own > 0 && !problem && labelled === learned.marked && after < learned.right &&
      h("p", { class: "notice warning" }, `The learned lines alone get ${count(learned.right)} right. The lines written by hand change how the others are read.`),
    problem !== "" && h("p", { class: "notice warning" }, `With these changes the grammar would have an error: ${problem}`),
    h("div", { class: "changes", tabindex: 0, role: "group", "aria-label": "The changes" }, listingTable(listing)),
  ];
}

export function openReview(learner: Learner, learned: Learned): void {
  const problem = problemLine();
  const shown = h("div", { class: "stack" }, h("p", { class: "muted row" }, h("span", { class: "spinner" }), "Working out the changes…"));
  const button = h("button", { class: "btn primary", disabled: true, onclick: () => void problem.watch(accept) }, "Accept");
  const footer = h("footer", null, h("button", { class: "btn", onclick: () => dialog.close() }, "Not now"), button);
  const dialog = openDialog(`Learned from ${plural(learned.marked, "row")}`, h("div", { class: "stack" }, shown, problem.element), footer);
  dialog.classList.add("wide", "learned");
  let merged: Merged | null = null;

  async function load(): Promise<void> {
    button.disabled = true;
    merged = await learner.merge(learned).finally(() => fill(shown));
    fill(shown, ...describe(merged, learned));
    button.disabled = false;
    button.focus();
  }

  async function accept(): Promise<void> {
    if (merged && learner.accept(learned, merged)) return dialog.close();
    await load();
    throw new Error("The grammar has changed meanwhile, so nothing was done. Look at the changes again.");
  }

  void problem.watch(load);
}
