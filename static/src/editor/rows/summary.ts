// The lines above the table: the match rate, and the counts, which are also the filters.

import { fill, h } from "../../lib/dom";
import type { Stats } from "../../lib/messages";
import { count, percent } from "../../lib/text";
import { prettyValue } from "../../lib/values";
import { icon } from "../../widgets/icons";
import { asMenuButton } from "../../widgets/palette";
import type { Page } from "../page";
import { type Count, filterChips } from "./chips";
import type { Choice } from "./results";
import { scoreLines } from "./score";

const counted: Count[] = [
  { filter: "matched", title: "matched rows", of: (s) => s.matched - s.guesses, label: (n) => `${n} matched` },
  { filter: "guess", title: "guesses: rows whose result comes from the catch-all line", of: (s) => s.guesses, label: (n) => `${n} guessed` },
  { filter: "unmatched", title: "unmatched rows", of: (s) => s.unmatched, label: (n) => `${n} unmatched` },
  { filter: "ambiguous", title: "ambiguous rows", of: (s) => s.ambiguous, label: (n) => `${n} ambiguous` },
  { filter: "limit", title: "rows that reached a limit or failed", of: (s) => s.limit, label: (n) => `${n} failed` },
  { filter: "gained", title: "gained rows", of: (s) => s.gained, label: (n) => `+${n} gained` },
  { filter: "lost", title: "lost rows", of: (s) => s.lost, label: (n) => `−${n} lost` },
  { filter: "changed", title: "changed rows", of: (s) => s.changed, label: (n) => `${n} changed` },
  { filter: "tree", title: "rows with another tree", of: (s) => s.tree, label: (n) => `${n} with another tree` },
];

/** The choices that no count stands for, each with what takes it back. */
function otherChoices({ results: { watch, groupLabel, columns } }: Page): [label: string, undo: Partial<Choice>][] {
  const choices: [string, Partial<Choice>][] = [];
  if (watch.value) choices.push([`${watch.value.column || "Result"} = ${prettyValue(watch.value.value)}`, { value: undefined }]);
  if (watch.group) choices.push([groupLabel, { group: "" }]);
  if (watch.order?.by === "doubt") choices.push(["doubtful first", { order: undefined }]);
  if (watch.order?.by === "row") choices.push(["last row first", { order: undefined }]);
  // The column may have left the grammar, and with it the heading that shows the order.
  if (watch.order?.column && !columns.includes(watch.order.column)) choices.push([`by ${watch.order.column}`, { order: undefined }]);
  return choices;
}

function baselineMenu({ commands, facts, socket, config }: Page): HTMLElement {
  const button = asMenuButton(h("button", { class: "btn ghost small" }), commands, ["baseline.pin", "baseline.drop"]);
  function draw(): void {
    fill(button, facts.pinned ? "vs baseline" : facts.baseline ? `vs v${facts.latest}` : "Compare", config.canEdit && icon("chevron"));
    button.title = facts.baseline ? `Rows are compared with ${facts.baseline}` : "Save a baseline to see which rows your edits change";
    button.hidden = !config.canEdit && !facts.baseline;
    button.inert = !config.canEdit;
  }
  socket.on("facts", draw);
  draw();
  commands.add(
    {
      id: "baseline.pin",
      title: "Save the current results as the baseline",
      when: () => config.canEdit,
      run: () => socket.request("pin", {}),
    },
    {
      id: "baseline.drop",
      title: "Clear the saved baseline",
      when: () => config.canEdit && facts.pinned,
      run: () => socket.request("pin", { drop: true }),
    },
  );
  return button;
}

export function mountSummary(page: Page, element: HTMLElement): void {
  const { results, commands } = page;
  const rate = h("strong", { class: "rate", title: "The share of rows that match, rightly or not. Guesses do not count" });
  const chips = filterChips(page, counted);
  const others = h("span");
  const waiting = h("span", { class: "muted row" });
  const check = h("button", { class: "btn ghost small", title: "Find out how many rows are right" }, "Check", icon("chevron"));
  asMenuButton(check, commands, ["labels.sample", "order.doubt", "label.right", "label.rest", "label.wrong", "label.correct", "label.span", "label.clear", "labels.jsonl", "labels.csv"]);
  const progress = h("div", { class: "progress" });
  const score = scoreLines(page);
  const line = h("div", { class: "chips" }, h("span", { class: "menus" }, check, baselineMenu(page)), rate, ...chips.elements, others, waiting);
  fill(element, line, score.element, progress);
  /** The counts stay while the next run is under way, so that they do not flicker. */
  let counts: Stats | null = null;
  /** The same for the score, which is known sooner where few rows have labels. */
  let scored: Stats | null = null;
  let drawn = "";

  function draw(): void {
    const { stats, watch, answer, fresh } = results;
    if (!stats || stats.settled || !counts?.settled || counts.total !== stats.total) counts = stats;
    if (stats?.settled && stats.done === stats.total) element.dataset.revision = String(stats.revision); // for whoever times the page
    const share = stats?.done ? percent(stats.matched - stats.guesses, stats.done) : "–";
    if (rate.textContent !== share) rate.textContent = share;
    progress.style.scale = `${stats && stats.done < stats.total ? stats.done / stats.total : 0} 1`;
    check.hidden = watch.data !== "corpus";
    chips.draw(counts);
    if (!stats?.score?.pending || stats.settled || !scored?.score) scored = stats;
    score.draw(scored);
    const slow = stats?.settled ? stats.total - stats.done : 0;
    const busy = [slow > 0 && `${count(slow)} slow`, stats?.settled && stats.comparing && "comparing", fresh && answer?.sorting && "sorting"].filter(Boolean).join(", ");
    const choices = otherChoices(page);
    const state = JSON.stringify([busy, choices]);
    if (state === drawn) return;
    drawn = state;
    const chip = ([label, undo]: (typeof choices)[number]) =>
      h(
        "button",
        { class: "chip", "aria-pressed": "true", title: `${label}\nClick to remove this`, onclick: () => results.choose(undo) },
        h("span", { class: "truncate" }, label),
        icon("cross"),
      );
    fill(others, ...choices.map(chip));
    waiting.hidden = busy === "";
    fill(waiting, h("span", { class: "spinner" }), busy);
  }

  results.on("stats", draw);
  results.on("rows", () => results.watch.order && draw());
  draw();
}
