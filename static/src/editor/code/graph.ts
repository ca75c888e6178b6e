// The Graph tab: the names that use the rule at the cursor, and those that it uses.

import { h } from "../../lib/dom";
import { isCancelled, messageOf, report } from "../../lib/errors";
import type { Graph, GraphNode } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { widthOf } from "../../views/drawing/measure";
import type { Box, Pen } from "../../views/drawing/pen";
import { type About, type Scene, where } from "../../views/drawing/scene";
import { Stage } from "../../views/drawing/stage";
import type { Host, View } from "../../views/host";
import { Panel } from "../../views/panel";
import type { Page } from "../page";
import { jump, openImport } from "./address";

const [height, pitch, gap, margin, heading] = [22, 28, 56, 16, 22];

/** A graph is asked for once the cursor has rested for this long. */
const pause = 120;

const labelOf = ({ name, recursive }: GraphNode) => (recursive ? `${name} ↻` : name);

/** A column for each level, those that use the centre on its left. Arrows point to what is used. */
class GraphScene implements Scene {
  readonly width: number;
  readonly height: number;
  readonly targets: number;
  readonly first = 0;
  readonly centred = true;
  private readonly boxes: Box[] = [];

  constructor(
    private readonly nodes: GraphNode[],
    private readonly centre: (node: GraphNode) => void,
  ) {
    const columns = [-2, -1, 0, 1, 2].map((level) => [...nodes.keys()].filter((i) => nodes[i].level === level)).filter((column) => column.length > 0);
    const tallest = Math.max(...columns.map((column) => column.length));
    let x = margin + gap / 2;
    for (const column of columns) {
      const w = Math.max(...column.map((i) => widthOf(labelOf(nodes[i])))) + 18;
      const top = margin + heading + ((tallest - column.length) * pitch) / 2;
      column.forEach((i, place) => (this.boxes[i] = { x, y: top + place * pitch, w, h: height }));
      x += w + gap;
    }
    [this.width, this.height, this.targets] = [x - gap / 2 + margin, 2 * margin + heading + tallest * pitch, nodes.length];
  }

  paint(pen: Pen): void {
    this.nodes.forEach((node, i) => {
      const box = this.boxes[i];
      for (const link of node.links) this.arrow(pen, this.boxes[node.level < 0 ? i : link], this.boxes[node.level < 0 ? link : i]);
      const tone = node.rules === 0 ? "annotation" : node.file ? "name hollow" : "name";
      pen.node(i, box, i === 0 ? `${tone} strong` : tone, labelOf(node));
      const [left, right] = node.level < 0 ? [node.more, 0] : [node.more_users ?? 0, node.more];
      if (left > 0) pen.text(box.x - 5, box.y + height / 2, `+${count(left)}`, "quiet small end");
      if (right > 0) pen.text(box.x + box.w + 5, box.y + height / 2, `+${count(right)}`, "quiet small");
      if (Math.abs(node.level) === 1 && this.nodes[i - 1].level !== node.level)
        pen.text(box.x + box.w / 2, box.y - 12, node.level < 0 ? "used by" : "uses", "quiet small prose middle");
    });
  }

  private arrow(pen: Pen, from: Box, to: Box): void {
    const [x0, y0, x1, y1] = [from.x + from.w, from.y + height / 2, to.x, to.y + height / 2];
    const middle = (x0 + x1) / 2;
    pen.curve("", [[x0, y0], [middle, y0], [middle - 4, y1], [x1 - 6, y1]]);
    pen.arrow("", [x1 - 10, y1], [x1, y1]);
  }

  box(target: number): Box {
    return this.boxes[target];
  }

  about(target: number): About {
    const { name, file, line, rules, recursive, more, level } = this.nodes[target];
    const place = line > 0 ? { file, line, text: "" } : undefined;
    const details = [
      rules > 0 ? plural(rules, "rule") + (recursive ? ", recursive" : "") : !place && "No rule defines it",
      more > 0 && `${level < 0 ? "Used by" : "Uses"} ${plural(more, "more name")}`,
    ];
    return { title: `[${name}]`, name, place, details, action: target > 0 && rules > 0 ? "put it in the middle" : undefined };
  }

  act(target: number): void {
    this.centre(this.nodes[target]);
  }
}

function mountGraph(page: Page, element: HTMLElement, host: Host): void {
  const { grammar } = page;
  // Its lines are those of the text as it is now, and not of the last good grammar.
  const reveal = (line: number, file = "") => void (file ? openImport(page, file, line) : jump(page, { file, line })).catch(report);
  const panel = new Panel(element, Object.assign(Object.create(host) as Host, { reveal }), "graph");
  const stage = new Stage(panel.host, "Graph of the rules");
  const facts = h("span", { class: "truncate view-facts" });
  panel.setTools(facts, h("span", { class: "spacer" }), h("span", { class: "muted truncate" }, "Follows the cursor. Click a name to centre it."));
  let atCursor = host.cursor.rule;
  let centre = { name: atCursor ?? "", file: "" };
  let timer = 0;

  function draw({ nodes }: Graph): void {
    const [{ name, file, line, more, more_users = 0 }] = nodes;
    const side = (level: number) => nodes.filter((node) => node.level === level).length;
    facts.textContent = `[${name}], ${where({ file, line, text: "" })} · used by ${count(side(-1) + more_users)} · uses ${count(side(1) + more)}`;
    panel.show(stage.element);
    stage.show(new GraphScene(nodes, choose), `${file} ${name}`);
  }

  function fail(error: unknown): void {
    if (isCancelled(error)) return;
    facts.textContent = "";
    panel.say("There is no graph", messageOf(error));
  }

  function choose({ name, file }: typeof centre): void {
    centre = { name, file };
    clearTimeout(timer);
    if (grammar.text.ready) timer = window.setTimeout(() => void grammar.ask("graph", centre).then(draw, fail), pause);
  }

  function follow(): boolean {
    const { rule } = host.cursor;
    if (rule === null || rule === atCursor) return false;
    atCursor = rule;
    choose({ name: rule, file: "" });
    return true;
  }

  grammar.on("compiled", () => !element.hidden && choose(centre));
  host.on("change", () => follow() || choose(centre));
  host.on("cursor", follow);
  choose(centre);
}

export function ruleGraph(page: Page): View {
  return { id: "graph", title: "Graph", purpose: "which rules use which", mount: (element, host) => mountGraph(page, element, host) };
}
