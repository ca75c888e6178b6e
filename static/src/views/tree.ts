// The Tree tab: a match's trees, the best first.

import { h } from "../lib/dom";
import type { TreeView } from "../lib/messages";
import { plural } from "../lib/text";
import { TreeScene } from "./drawing/trees";
import type { Host } from "./host";
import { button, countText, Panel, Stepper } from "./panel";
import { Subject } from "./subject";

export function mountTree(element: HTMLElement, host: Host): () => void {
  const panel = new Panel(element, host, "tree");
  const stage = panel.stage("Parse tree");
  const subject = new Subject(panel, load);
  const matches = new Stepper("match", (by) => host.selectMatch((host.row?.match ?? 0) + by));
  const ranks = new Stepper("tree", (by) => {
    rank += by;
    load();
  });
  const facts = h("span", { class: "muted truncate view-facts" });
  panel.setTools(matches.element, ranks.element, facts, h("span", { class: "spacer" }), subject.element);

  let [key, rank] = ["", 0];
  let shown: { shape: string; scene: TreeScene } | undefined;

  function clearFacts(): void {
    ranks.set("", false, false);
    facts.textContent = "";
  }

  function load(): void {
    if (subject.key !== key) [key, rank] = [subject.key, 0];
    const [index, count] = [host.row?.match ?? 0, subject.isWhole ? (host.row?.matches.length ?? 0) : 0];
    matches.set(`Match ${index + 1} of ${count}`, count > 0 && index > 0, index + 1 < count);
    if (subject.text === null) clearFacts();
    panel.load("tree", { ...subject.params, rank }, subject.text, draw);
  }

  function draw({ count, more, confidence, tree, ...data }: TreeView): void {
    rank = data.rank;
    ranks.set(`Tree ${rank + 1} of ${countText(count)}`, rank > 0, more);
    if (count === "0") {
      clearFacts();
      return panel.say(`${subject.noun} does not match`, "So it has no tree.", button("Why not?", () => host.showTab("why-not"), "primary"));
    }
    const nodes = tree.parent.length;
    const only = rank === 0 && !more && (count === "1" ? "1 tree" : `${countText(count)} trees`);
    facts.textContent = [only, plural(nodes, "node"), confidence !== 1 && `confidence ${Number(confidence.toPrecision(3))}`].filter(Boolean).join(" · ");
    // Folds outlast the edits that leave the tree's shape alone.
    const shape = `${rank} ${nodes} ${key}`;
    shown = { shape, scene: new TreeScene(tree, { offset: subject.offset, folded: shown?.shape === shape ? shown.scene.folded : [] }) };
    panel.show(stage.element);
    stage.show(shown.scene, key);
  }

  subject.refresh();
  return panel.close;
}
