// The rows that are unmatched or wrong, in groups, each with the edits for it.

import { type Child, fill, h, toast } from "../../lib/dom";
import { isCancelled, messageOf } from "../../lib/errors";
import type { Group, RowPreview, Stats, Suggestion } from "../../lib/messages";
import { count, oneLine, plural } from "../../lib/text";
import { prettyValue } from "../../lib/values";
import { badge } from "../../widgets/status";
import type { Tabs } from "../../widgets/tabs";
import type { Page } from "../page";
import { askValue } from "./ask-value";

/** The search starts once typing has paused for this long. */
const pause = 500;
const shownBest = 3;

/** Sets what stands between backticks as code, which may hold backticks itself. */
function withCode(text: string): (Node | string)[] {
  return text.split(/`(.+?)`(?=[\s,:]|$)/).map((piece, i) => (i % 2 ? h("code", null, piece) : piece));
}

function badges({ fixes, changes, gain }: Suggestion): Child[] {
  const points = gain ? gain.f1 - gain.f1_before : 0;
  return [
    gain && badge(points > 0 ? "ok" : "", `F1 +${points.toFixed(points < 0.1 ? 2 : 1)}`, `From ${gain.f1_before.toFixed(1)} to ${gain.f1.toFixed(1)}, on the labelled rows`),
    gain && badge(gain.worse > 0 ? "warning" : "", `${count(gain.better)} better${gain.worse > 0 ? `, ${count(gain.worse)} worse` : ""}`),
    fixes > 0 && badge("", `matches ${plural(fixes, "more row")}`),
    changes > 0 && badge(gain ? "" : "warning", `changes ${count(changes)}`),
  ];
}

/** One line: a row, and what it would give. */
function preview({ text, after, fields = [] }: RowPreview): HTMLElement {
  const changed = fields.map((field) => `${field.name || "value"}: ${field.after || "none"}`).join(", ");
  const outcome = changed || (after ? prettyValue(after) : "no match");
  return h("li", { class: "truncate mono", title: `${text} → ${outcome}` }, h("span", { class: "muted truncate" }, oneLine(text)), " → ", outcome);
}

/** Whether an edit can be taken as it stands, or the labels speak for it. */
function isSound({ doubt, question, gain }: Suggestion): boolean {
  return !doubt && (!question || (gain !== undefined && gain.f1 > gain.f1_before));
}

/** The best edit often belongs to a small group. */
function bestOf(groups: Group[]): Suggestion[] {
  const byRank = new Map(groups.flatMap(({ suggestions }) => suggestions.filter(isSound).map((s) => [s.rank, s])));
  return groups.length > 2 ? [...byRank.values()].sort((a, b) => a.rank - b.rank).slice(0, shownBest) : [];
}

/** Orders groups by their best edit that is not doubtful. Those without one follow, largest first. */
function byPromise(groups: Group[]): Group[] {
  const rankOf = ({ suggestions }: Group) => suggestions.find(({ doubt }) => !doubt)?.rank ?? Number.MAX_SAFE_INTEGER;
  return groups.toSorted((a, b) => rankOf(a) - rankOf(b));
}

function nothingToMend({ matched, guesses, total }: Stats): string {
  if (guesses > 0) return `No row is unmatched, but ${plural(guesses, "row is", "rows are")} only guessed.`;
  return matched === total ? "Every row matches." : "No row is unmatched.";
}

/** What the suggestions depend on, besides the grammar. */
const findings = ({ unmatched, score }: Stats) => [unmatched, score?.rows, score?.wrong, score?.f1].join();

/** Returns what to call when the tab shows. */
export function mountSuggestions({ results, socket, grammar }: Page, element: HTMLElement, tabs: Tabs): () => void {
  const say = (...content: (Node | string)[]) => fill(element, h("div", { class: "empty" }, ...content));
  let timer = 0;
  /** What the groups in view were found for. */
  let foundFor: object | null = null;

  async function apply({ edits, question }: Suggestion): Promise<void> {
    const { doc } = grammar.view.state;
    const answer = question ? await askValue(question) : edits;
    if (!answer) return;
    if (grammar.view.state.doc !== doc) return toast("The grammar has changed since. Try again.", "error");
    if (results.watch.group) results.choose({ group: "" });
    tabs.focus();
    grammar.apply(answer);
    schedule(0);
  }

  function suggestion(s: Suggestion): HTMLElement {
    const { title, doubt, question } = s;
    return h(
      "div",
      { class: "suggestion" },
      h("span", { class: "spacer" }, ...withCode(title), doubt && h("small", { class: "muted" }, ...withCode(doubt))),
      ...badges(s),
      h("button", { class: "btn small", "aria-label": `Apply: ${title}`, onclick: () => void apply(s) }, question ? "Apply…" : "Apply"),
      question ? h("small", { class: "previews muted" }, "Asks for its value.") : h("ul", { class: "previews" }, ...s.previews.map(preview)),
    );
  }

  function group({ name, title, wrong, rows, examples, suggestions }: Group, best: Suggestion[]): HTMLElement {
    const show = () => results.choose({ filter: "all", search: "", value: undefined, group: name, groupLabel: title.replaceAll("`", "") });
    const head = h(
      "button",
      { class: "group-head", title: "Show these rows", onclick: show },
      h("strong", null, plural(rows, "row")),
      wrong && badge("error", "wrong"),
      h("span", { class: "truncate" }, ...withCode(title)),
      h("span", { class: "truncate mono muted spacer" }, examples.map(oneLine).join("  ·  ")),
    );
    return h("li", null, head, ...suggestions.filter(({ rank }) => !best.some((s) => s.rank === rank)).map(suggestion));
  }

  async function search(): Promise<void> {
    const { stats } = results;
    if (element.hidden || foundFor === stats) return;
    if (grammar.compiled?.ok === false) return say("Suggestions come once the grammar has no errors.");
    if (!stats?.total)
      return say("Add samples or a corpus. Rows that do not match are grouped here, with edits that would make them match.");
    if (!stats.settled || stats.revision !== grammar.revisions.current) return; // the next counts call again
    if (stats.score?.pending) return;
    if (stats.unmatched === 0 && !stats.score?.wrong) return say(nothingToMend(stats));
    if (!element.querySelector(".groups"))
      say(h("span", { class: "spinner" }), stats.score?.wrong ? "Looking at the rows that are wrong or unmatched…" : `Looking at ${plural(stats.unmatched, "unmatched row")}…`);
    const first = await socket.request("suggest", { sample: true });
    const sample = first[0]?.sample;
    if (first.length > 0 && !sample) return show(first, stats);
    const rest = h("span", null, `Looking at all ${count(stats.total)}…`);
    if (sample) show(first, stats, h("p", { class: "sampled muted", role: "status" }, `These counts are from a sample of ${plural(sample, "row")}. `, rest));
    try {
      show(await socket.request("suggest", {}), stats);
    } catch (error) {
      if (!sample || isCancelled(error)) throw error;
      rest.textContent = `The others were not looked at: ${messageOf(error)}`;
    }
  }

  function show(groups: Group[], stats: Stats, note?: HTMLElement): void {
    foundFor = stats;
    element.inert = false;
    if (groups.length === 0) return say("There is nothing to suggest.");
    const best = bestOf(groups);
    const head = best.length > 0 && h("li", { class: "best" }, h("strong", null, "Best"), h("div", null, ...best.map(suggestion)));
    fill(element, note, h("ul", { class: "groups" }, head, ...byPromise(groups).map((g) => group(g, best))));
  }

  function schedule(delay = pause): void {
    clearTimeout(timer);
    timer = window.setTimeout(() => void search().catch((error) => isCancelled(error) || say(messageOf(error))), delay);
  }

  /** The edits in view fit no other text than that which they were found for. */
  function outdate(): void {
    socket.cancel("suggest");
    foundFor = null;
    element.inert = true;
  }

  let typed = 0;
  let seen = results.stats;
  grammar.on("update", ({ docChanged, transactions }) => {
    if (!docChanged) return;
    typed = transactions.some((t) => t.isUserEvent("input") || t.isUserEvent("delete")) ? performance.now() : 0;
    outdate();
  });
  let now = "";
  socket.on("facts", (facts) => {
    if (facts.now !== now) outdate();
    now = facts.now;
  });
  grammar.on("compiled", () => schedule());
  results.on("stats", (stats) => {
    const same =
      stats && seen?.settled && stats.revision === seen.revision && findings(stats) === findings(seen) && stats.data === "corpus";
    if (stats === seen || (same && foundFor)) return;
    if (!same) outdate();
    seen = stats;
    schedule(Math.max(50, pause - (performance.now() - typed)));
  });
  return () => schedule(0);
}
