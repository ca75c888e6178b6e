// The Why this tab: where a match's rival trees part from the best one, and why they lose.

import { fill, h } from "../lib/dom";
import { isCancelled, messageOf } from "../lib/errors";
import type { Finding, WhyThisView } from "../lib/messages";
import { count as figure, plural } from "../lib/text";
import { treeCount } from "../lib/values";
import { iconButton } from "../widgets/icons";
import { badge } from "../widgets/status";
import { clip, clipName, clipRule, visible } from "./drawing/measure";
import { Stage } from "./drawing/stage";
import { TreeScene } from "./drawing/trees";
import type { Host } from "./host";
import { button, Panel, Stepper } from "./panel";
import { Subject } from "./subject";

export function mountWhyThis(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "why-this");
  const subject = new Subject(panel, load);
  const count = h("span", { class: "badge", hidden: true });
  const forks = h("select", { class: "small mono view-forks", "aria-label": "Where the trees part", hidden: true, onchange: () => choose(forks.selectedIndex, 1) });
  const rivals = new Stepper("rival", (by) => choose(fork, rank + by));
  const matches = new Stepper("ambiguous match", (by) => host.selectMatch(by > 0 ? after : before));
  const search = button("Find ambiguity", find);
  search.title = "Search the grammar for a shortest sentence that has several trees";
  const found = h("div", { class: "why-found", role: "status" });
  const verdict = h("p", { class: "why-verdict" });
  const sides = [side("Winner", "good"), side("Rival", "rival")];
  const layout = h("div", { class: "view-columns" }, ...sides.map(({ column }) => column));
  panel.setTools(matches.element, count, forks, h("span", { class: "spacer" }), subject.element, search);
  panel.setBanner(found);

  let [key, fork, rank] = ["", 0, 1];
  let [before, after] = [-1, -1];

  function side(title: string, tone: string): { tone: string; blamed: HTMLElement; stage: Stage; column: HTMLElement } {
    const [blamed, stage] = [h("div", { class: "why-blamed" }), new Stage(host, `${title} tree`)];
    const head = h("div", { class: "why-side" }, badge(tone === "good" ? "ok" : "warning", title), blamed, tone === "rival" && rivals.element);
    return { tone, blamed, stage, column: h("section", { class: "view-column" }, head, stage.element) };
  }

  function choose(newFork: number, newRank: number): void {
    [fork, rank] = [newFork, newRank];
    load();
  }

  function load(): void {
    if (subject.key !== key) [key, fork, rank] = [subject.key, 0, 1];
    panel.load("why-this", { ...subject.params, fork, rank }, subject.text, draw);
  }

  function draw(data: WhyThisView): void {
    count.hidden = forks.hidden = data.total === 0;
    ({ before, after } = data);
    const which = `Match ${figure(data.match + 1)} of ${figure(data.matches)}`;
    matches.set(which, subject.isWhole && before >= 0, subject.isWhole && after >= 0);
    if (data.count === "0" && subject.fault) return panel.say("This row failed", subject.fault);
    if (data.count === "0") return panel.say(`${subject.noun} does not match`, "So it has no trees to compare.", button("Why not?", () => host.showTab("why-not"), "primary"));
    if (data.total === 0) {
      const read = data.matches > 1 ? `each of these ${figure(data.matches)} matches` : "this match";
      return panel.say("There is only one tree", `The grammar reads ${read} in one way. “Find ambiguity” looks for a text that it reads in several.`);
    }
    ({ fork, rank } = data);
    count.textContent = `${treeCount(data.count)} trees`;
    count.title = `Rivals part from the best tree at ${plural(data.total, "node")}`;
    const unlisted = data.forks.length < data.total && h("option", { disabled: true }, `the shortest ${data.forks.length} of ${plural(data.total, "place")}`);
    fill(forks, ...data.forks.map(({ name, text }, i) => h("option", { selected: i === fork }, `[${clipName(name, 24)}] “${visible(clip(text, 40))}”`)), unlisted);
    rivals.set(String(rank), rank > 1, data.more);
    fill(verdict, data.matches > 1 && matches.element.hidden && h("span", { class: "badge info", title: "Of the row's matches, this one is ambiguous" }, which), data.reason);
    panel.show(verdict, layout);

    const { trees } = data;
    const shared = new Set(data.shared);
    const second = trees.parent.indexOf(-1, 1);
    sides.forEach(({ tone, blamed, stage }, i) => {
      const range: [number, number] = i === 0 ? [0, second] : [second, trees.parent.length];
      const own = trees.rule.slice(...range).filter((rule, k) => rule >= 0 && !shared.has(range[0] + k));
      const rules = [...new Set(own)].map((rule) => trees.rules[rule]);
      fill(blamed, ...rules.map((place) => panel.link("why-rule", { place }, h("span", { class: "muted" }, `${place.line} `), clipRule(place.text))));
      const toneOf = (node: number): string | undefined => (trees.name[node] < 0 ? undefined : shared.has(node) ? "same" : tone);
      stage.show(new TreeScene(trees, { range, ...subject.treeOptions, folded: shared, tone: toneOf }), `${fork} ${rank} ${key}`);
    });
  }

  function find(): void {
    const { root } = subject.params;
    fill(found, h("span", { class: "spinner" }), "Searching…");
    host.request("ambiguous", root ? { root } : {}, host.row?.text ?? "").then(report, (error: unknown) => fill(found, !isCancelled(error) && messageOf(error)));
  }

  function report(finding: Finding): void {
    const close = iconButton("cross", "Dismiss", () => fill(found));
    const add = (): void => {
      fill(found);
      host.addSample(finding.text);
    };
    if (finding.found) {
      const text = h("span", null, h("code", null, `“${finding.text}”`), ` has ${treeCount(finding.count)} trees.`);
      return fill(found, text, button("Add as a sample", add), h("span", { class: "spacer" }), close);
    }
    const untried = finding.unsampled.length > 0 ? ` Rules with ${clip(finding.unsampled.join(", "), 80)} were not tried; select a row that holds one.` : "";
    fill(found, h("span", { class: "spacer" }, `No ambiguous sentence turned up among ${plural(finding.phrases, "phrase")}. That is no proof that there is none.${untried}`), close);
  }

  let revision = host.revision;
  host.on("change", () => {
    if (revision !== host.revision) fill(found);
    revision = host.revision;
  });
  subject.refresh();
}
