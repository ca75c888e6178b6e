// The Railroad tab: the rules of the name at the cursor, or of any other.

import { h } from "../lib/dom";
import type { RailroadView } from "../lib/messages";
import { count, plural } from "../lib/text";
import { Stage } from "./drawing/stage";
import type { Host } from "./host";
import { NameField, Panel } from "./panel";
import { RailroadScene, type Unfolded } from "./railroad/scene";

export function mountRailroad(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "railroad");
  const stage = new Stage(host, "Railroad diagram");
  const field = new NameField("Name to draw", choose);
  const facts = h("span", { class: "muted truncate view-facts" });
  panel.setTools(field.element, facts, h("span", { class: "spacer" }), h("span", { class: "muted truncate" }, "Follows the cursor. Click a name to unfold it."));

  let [name, atCursor] = [host.cursor.rule ?? "", host.cursor.rule];
  const unfolded: Unfolded = new Map();

  function choose(chosen: string): void {
    if (chosen !== name) unfolded.clear();
    name = chosen;
    load();
  }

  function load(pinned = -1): void {
    panel.load("railroad", { name, unfold: [...new Set(unfolded.values())] }, "", (data: RailroadView) => {
      // The name stands in the placeholder, since a value would hide all others from the list.
      [field.input.value, field.input.placeholder] = ["", `[${data.name}]`];
      field.offer(data.names);
      const { total, rules } = data.definitions[data.name];
      facts.textContent = (rules.length < total ? `${count(rules.length)} of ` : "") + plural(total, "rule") + (rules[0].file ? ` in ${rules[0].file}` : "") + (name && name !== data.name ? ` · [${name}] has none` : "");
      panel.show(stage.element);
      stage.show(new RailroadScene(data, unfolded, load), data.name, pinned);
    });
  }

  function follow(): boolean {
    const { rule } = host.cursor;
    if (rule === null || rule === atCursor) return false;
    atCursor = rule;
    choose(rule);
    return true;
  }

  host.on("change", () => follow() || load());
  host.on("cursor", follow);
  load();
}
