// The unmatched rows in groups, each with the edits that would make it match.

import { fill, h } from "../../lib/dom";
import { isCancelled, messageOf } from "../../lib/errors";
import type { Group, Suggestion } from "../../lib/messages";
import { count, oneLine, plural } from "../../lib/text";
import type { Tabs } from "../../widgets/tabs";
import type { Page } from "../page";

/** The search starts once typing has paused for this long. */
const pause = 500;
const shownBest = 3;

/** Sets what stands between backticks as code, which may hold backticks itself. */
function withCode(text: string): (Node | string)[] {
  return text.split(/`(.+?)`(?=[\s,:]|$)/).map((piece, i) => (i % 2 ? h("code", null, piece) : piece));
}

/** Returns what to call when the tab shows. */
export function mountSuggestions({ results, socket, grammar }: Page, element: HTMLElement, tabs: Tabs): () => void {
  const say = (...content: (Node | string)[]) => fill(element, h("div", { class: "empty" }, ...content));
  let timer = 0;
  /** What the groups in view were found for. */
  let foundFor: object | null = null;

  function suggestion({ title, fixes, changes, edits, doubt }: Suggestion): HTMLElement {
    const apply = () => {
      if (results.watch.group) results.choose({ group: "" });
      tabs.focus();
      grammar.apply(edits);
      schedule(0);
    };
    return h(
      "div",
      { class: "suggestion" },
      h("span", { class: "spacer" }, ...withCode(title), doubt && h("small", { class: "muted" }, ...withCode(doubt))),
      h("span", { class: doubt ? "badge" : "badge ok" }, `fixes ${count(fixes)}`),
      h("span", { class: `badge ${changes > 0 ? "warning" : ""}` }, `changes ${count(changes)}`),
      h("button", { class: "btn small", "aria-label": `Apply: ${title}`, onclick: apply }, "Apply"),
    );
  }

  function group({ name, title, rows, examples, suggestions }: Group): HTMLElement {
    const show = () => results.choose({ filter: "all", search: "", value: undefined, group: name, groupLabel: title.replaceAll("`", "") });
    const head = h(
      "button",
      { class: "group-head", title: "Show these rows", onclick: show },
      h("strong", null, plural(rows, "row")),
      h("span", { class: "truncate" }, ...withCode(title)),
      h("span", { class: "truncate mono muted spacer" }, examples.map(oneLine).join("  ·  ")),
    );
    return h("li", null, head, ...suggestions.map(suggestion));
  }

  /** The best edit often belongs to a small group, far down the list. */
  function best(groups: Group[]): HTMLElement | false {
    const byRank = new Map(
      groups.flatMap(({ suggestions }) => suggestions.filter(({ doubt }) => !doubt).map((s) => [s.rank, s])),
    );
    const first = [...byRank.values()].sort((a, b) => a.rank - b.rank).slice(0, shownBest);
    return (
      groups.length > 2 &&
      first.length > 0 &&
      h("li", { class: "best" }, h("strong", null, "Best"), h("div", null, ...first.map(suggestion)))
    );
  }

  async function search(): Promise<void> {
    const { stats } = results;
    if (element.hidden || foundFor === stats) return;
    if (grammar.compiled?.ok === false) return say("Suggestions come once the grammar has no errors.");
    if (!stats?.total)
      return say("Add samples or a corpus. Rows that do not match are grouped here, with edits that would make them match.");
    if (!stats.settled || stats.revision !== grammar.revisions.current) return; // the next counts call again
    if (stats.unmatched === 0) return say(stats.matched === stats.total ? "Every row matches." : "No row is unmatched.");
    if (!element.querySelector(".groups"))
      say(h("span", { class: "spinner" }), `Looking at ${plural(stats.unmatched, "unmatched row")}…`);
    const groups = await socket.request("suggest", {});
    foundFor = stats;
    element.inert = false;
    fill(element, h("ul", { class: "groups" }, best(groups), ...groups.map(group)));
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
  grammar.on("compiled", () => schedule());
  results.on("stats", (stats) => {
    const same =
      stats && seen?.settled && stats.revision === seen.revision && stats.unmatched === seen.unmatched && stats.data === "corpus";
    if (stats === seen || (same && foundFor)) return;
    if (!same) outdate();
    seen = stats;
    schedule(Math.max(50, pause - (performance.now() - typed)));
  });
  return () => schedule(0);
}
