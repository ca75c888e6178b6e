// The Tree tab: a match's trees, the best first.

import { fill, h } from "../lib/dom";
import type { Failure, Trees, TreeView } from "../lib/messages";
import { count as figure, plural } from "../lib/text";
import { treeCount } from "../lib/values";
import { Stage } from "./drawing/stage";
import { TreeScene } from "./drawing/trees";
import { failureText, markFailure } from "./failure";
import type { Host } from "./host";
import { button, Panel, Stepper } from "./panel";
import { Subject } from "./subject";

/** The outermost nodes under the root that a standard grammar made. Their insides would crowd out the user's own rules, unless one of them has failed. */
function standardNodes({ parent, rule, rules }: Trees, failure?: Failure): number[] {
  const isStandard = (node: number) => rules[rule[node]]?.file?.startsWith("std/");
  return failure ? [] : [...parent.keys()].filter((node) => parent[node] >= 0 && isStandard(node) && !isStandard(parent[node]));
}

export function mountTree(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "tree");
  const stage = new Stage(host, "Parse tree");
  const subject = new Subject(panel, load);
  const matches = new Stepper("match", (by) => host.selectMatch(match + by));
  const ranks = new Stepper("tree", (by) => {
    rank += by;
    load();
  });
  const facts = h("span", { class: "muted truncate view-facts" });
  panel.setTools(matches.element, ranks.element, facts, h("span", { class: "spacer" }), subject.element);
  const banner = h("p", { class: "why-verdict failed" });

  let [key, match, rank] = ["", 0, 0];
  let shown: { shape: string; scene: TreeScene } | undefined;

  function clearFacts(): void {
    for (const stepper of [matches, ranks]) stepper.set("", false, false);
    facts.textContent = "";
  }

  function load(): void {
    if (subject.key !== key) [key, rank] = [subject.key, 0];
    if (subject.text === null) clearFacts();
    panel.load("tree", { ...subject.params, rank }, subject.text, draw);
  }

  function draw({ count, more, confidence, tree, failure, ...data }: TreeView): void {
    ({ match, rank } = data);
    const why = button("Why not?", () => host.showTab("why-not"), count === "0" ? "primary" : "");
    if (count === "0") {
      clearFacts();
      return subject.fault ? panel.say("This row failed", subject.fault) : panel.say(`${subject.noun} does not match`, "So it has no tree.", why);
    }
    const total = `${data.uncounted ? "at least " : ""}${figure(data.matches)}`;
    const steps = subject.isWhole && !failure;
    matches.set(`Match ${figure(match + 1)} of ${total}`, steps && match > 0, steps && match + 1 < data.matches);
    ranks.set(`Tree ${figure(rank + 1)} of ${treeCount(count)}`, rank > 0, more);
    const nodes = tree.parent.length;
    facts.textContent = facts.title = [
      !steps && data.matches > 1 && `Match ${figure(match + 1)} of ${total}`,
      rank === 0 && !more && (count === "1" ? "1 tree" : `${treeCount(count)} trees`),
      plural(nodes, "node") + (tree.bare ? ", too many for values" : ""),
      confidence !== 1 && `confidence ${Number(confidence.toPrecision(3))}`,
    ].filter(Boolean).join(" · ");
    const fault = failure ? failureText(failure) : subject.fault;
    fill(banner, h("span", { class: "truncate spacer", title: fault }, fault), failure && why);
    // Folds outlast the edits that leave the tree's shape alone.
    const shape = `${match} ${rank} ${nodes} ${key}`;
    const options = { ...subject.treeOptions, folded: shown?.shape === shape ? shown.scene.folded : standardNodes(tree, failure) };
    shown = { shape, scene: new TreeScene(tree, failure && rank === 0 ? { ...options, ...markFailure(failure) } : options) };
    panel.show(...(fault ? [banner] : []), stage.element);
    stage.show(shown.scene, key);
  }

  subject.refresh();
}
