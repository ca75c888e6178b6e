// The ambiguous rows in groups, each with the two lines that compete in it.

import { type Child, fill, h } from "../../lib/dom";
import { isCancelled, messageOf } from "../../lib/errors";
import type { Cause, Causes, Way } from "../../lib/messages";
import { count, oneLine, plural, sentence } from "../../lib/text";
import { clipRule } from "../../views/drawing/measure";
import type { Tabs } from "../../widgets/tabs";
import type { Page } from "../page";
import { revealRule } from "./address";

/** The search starts once the counts have stood for this long. */
const pause = 300;

/** The tab is there only while some row is ambiguous. Returns what to call when it shows. */
export function mountCauses(page: Page, element: HTMLElement, tabs: Tabs): () => void {
  const { results, socket, grammar, facts, commands } = page;
  const say = (...content: Child[]) => fill(element, h("div", { class: "empty" }, ...content));
  let timer = 0;
  /** What the groups in view were found for. */
  let foundFor = "";
  const state = () => JSON.stringify([results.stats?.revision, results.stats?.ambiguous, facts.now, results.watch.data, results.watch.data === "samples" ? page.samples.texts : facts.corpus]);
  const where = ({ file, line }: Way) => (file === facts.file ? `line ${line}` : `line ${line} of ${file}`);

  function way(w: Way): HTMLElement {
    const onclick = () => revealRule(page, w.file, w.line);
    const label = w.file === facts.file ? w.line : `${w.file}:${w.line}`;
    return h("button", { class: "cause-way", title: `${w.rule}\nGo to ${where(w)}`, onclick }, h("span", { class: "muted" }, label), h("span", { class: "truncate" }, clipRule(w.rule)));
  }

  function cause({ group, ways, rows, example, before, piece, after }: Cause): HTMLElement {
    const title = ways.length === 1 ? `${where(ways[0])} fits in several ways` : where(ways[0]) === where(ways[1]) ? `two alternatives on ${where(ways[0])}` : ways.map(where).join(" against ");
    const show = () => {
      results.choose({ filter: "all", search: "", value: undefined, group, groupLabel: title });
      results.seek(example);
      commands.run("view.why-this");
    };
    const head = h(
      "button",
      { class: "group-head", title: "Show these rows, and the trees of the shortest", onclick: show },
      h("strong", null, plural(rows, "row")),
      h("span", { class: "truncate" }, sentence(title).slice(0, -1)),
      h("span", { class: "truncate mono muted spacer" }, oneLine(before), h("mark", null, oneLine(piece)), oneLine(after)),
    );
    return h("li", null, head, ...ways.map(way));
  }

  function list({ causes, total, examined, ambiguous }: Causes): void {
    const shown = `${causes.length < total ? `${count(causes.length)} of ` : ""}${plural(total, "cause")}`;
    const rows = `${examined < ambiguous ? `${count(examined)} of ` : ""}${plural(ambiguous, "ambiguous row")}`;
    const overlap = causes.reduce((sum, { rows: n }) => sum + n, 0) > examined ? " A row can have several." : "";
    fill(element, h("p", { class: "muted cause-count" }, `${shown} in ${rows}.${overlap}`), h("ul", { class: "groups" }, ...causes.map(cause)));
  }

  async function search(): Promise<void> {
    const { stats } = results;
    const wanted = state();
    if (element.hidden || !stats?.settled || foundFor === wanted) return;
    if (!element.querySelector(".groups") && stats.ambiguous > 0) say(h("span", { class: "spinner" }), `Looking at ${plural(stats.ambiguous, "ambiguous row")}…`);
    if (stats.ambiguous === 0) say("No row is ambiguous.");
    else list(await socket.request("causes", {}));
    foundFor = wanted;
    element.inert = false;
  }

  function schedule(delay: number): void {
    clearTimeout(timer);
    timer = window.setTimeout(() => void search().catch((error) => isCancelled(error) || say(messageOf(error))), delay);
  }

  function offer(): void {
    const { stats } = results;
    if (!stats || stats.settled) tabs.offer("ambiguity", Boolean(stats?.ambiguous));
  }

  grammar.on("compiled", () => (foundFor = "")); // An import can change without a new revision.
  socket.on("open", () => (foundFor = "")); // Only the last connection knew the groups' rows.
  results.on("stats", () => {
    offer();
    if (element.hidden || foundFor === state()) return;
    element.inert = true;
    schedule(pause);
  });
  let filter = results.watch.filter;
  results.on("list", () => {
    if (results.watch.filter === "ambiguous" && filter !== "ambiguous") tabs.show("ambiguity");
    ({ filter } = results.watch);
  });
  tabs.on("show", offer);
  return () => schedule(0);
}
