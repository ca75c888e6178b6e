// The Fragments tab: all that the rules could match, under the text.

import { h } from "../lib/dom";
import type { FragmentsView } from "../lib/messages";
import { plural } from "../lib/text";
import { LaneScene, spanOf, textOf } from "./drawing/lanes";
import { clip } from "./drawing/measure";
import type { About } from "./drawing/scene";
import type { Host } from "./host";
import { Panel } from "./panel";

const KINDS = ["token", "literal", "regexp", "annotation"] as const;
const GROUPS = ["Tokens", "Literals", "Expressions", "Annotations"];

export function mountFragments(element: HTMLElement, host: Host): () => void {
  const panel = new Panel(element, host, "fragments");
  const stage = panel.stage("Fragments");
  const folded = new Set<string>();

  function draw({ tokenizer, pieces, fragments, cut }: FragmentsView): void {
    const tokens = fragments.filter(({ kind }) => kind === "token").length;
    panel.setTools(
      h("span", { class: "muted truncate" }, `${plural(tokens, "token")} by the `, h("code", null, tokenizer), ` tokenizer · ${plural(fragments.length - tokens, "other fragment")}`),
      cut && h("span", { class: "badge warning" }, "the row's beginning"),
      h("span", { class: "spacer" }),
      h("span", { class: "view-key used" }, "in a match"),
      h("span", { class: "view-key unused" }, "unused"),
    );
    if (pieces.length === 0) return panel.say("This row has no tokens", "It is empty, or only white space.");

    const bars = fragments.map(({ kind, name, value, from, to }) => {
      const label = name === undefined ? textOf(pieces, from, to) : value ? `${name} ${clip(value, 24)}` : clip(name, 28);
      return { group: KINDS.indexOf(kind), from, to, label };
    });
    const tone = (i: number): string => (fragments[i].kind === "token" ? "word" : `${fragments[i].kind} ${fragments[i].used ? "strong" : "hollow dashed"}`);
    const about = (i: number): About => {
      const { kind, name, value, from, to, used } = fragments[i];
      const { start, end } = spanOf(pieces, from, to);
      return {
        title: name ?? "Token",
        details: [`“${textOf(pieces, from, to)}” ${start}–${end}`, value && `value ${value}`, kind !== "token" && (used ? "used by a match" : "used by no match")],
        name: kind === "annotation" ? name?.slice(1, -1) : undefined,
      };
    };
    panel.show(stage.element);
    stage.show(new LaneScene(pieces, bars, { groups: GROUPS, folded, tone, about }), host.row?.text ?? "");
  }

  const load = (): void => panel.load("fragments", {}, host.row?.text ?? null, draw);
  panel.on("change", load);
  load();
  return panel.close;
}
