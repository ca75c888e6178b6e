// The Fragments tab: all that the rules could match, under the text.

import { h } from "../lib/dom";
import type { FragmentsView } from "../lib/messages";
import { count, plural } from "../lib/text";
import { badge } from "../widgets/status";
import { LaneScene, spanOf, textOf } from "./drawing/lanes";
import type { Cutter } from "./drawing/measure";
import type { About } from "./drawing/scene";
import { Stage } from "./drawing/stage";
import type { Host } from "./host";
import { Panel, windowText } from "./panel";

const KINDS = ["token", "comment", "literal", "regexp", "annotation"] as const;
const GROUPS = ["Tokens", "Skipped", "Literals", "Expressions", "Annotations"];

export function mountFragments(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "fragments");
  const stage = new Stage(host, "Fragments");
  const folded = new Set<string>();

  function draw(data: FragmentsView): void {
    const { tokenizer, pieces, fragments, terminals, rules, first } = data;
    const part = windowText(data);
    const others = fragments.filter(({ terminal }) => terminal >= 0).length;
    const tokens = fragments.filter(({ kind }) => kind === "token").length;
    const some = (drawn: number, total: number, noun: string): string => (part && `${count(drawn)} of `) + plural(total, noun);
    panel.setTools(
      h("span", { class: "muted truncate" }, `${some(tokens, data.tokens, "token")} by the `, h("code", null, tokenizer), ` tokenizer · ${some(others, data.others, "other fragment")}`),
      part && badge("warning", part),
      h("span", { class: "spacer" }),
      h("span", { class: "view-key used" }, "in a match"),
      h("span", { class: "view-key unused" }, "unused"),
    );
    if (pieces.length === 0) return panel.say("This row has no tokens", "It is empty, or holds only white space and comments.");

    const bars = fragments.map(({ kind, terminal, value, from, to }) => {
      const label = (cut: Cutter): string =>
        terminal < 0 ? cut.text(textOf(pieces, from, to, Infinity), 40) : cut.name(terminals[terminal].name, 40) + (value ? ` ${cut.text(value, 24)}` : "");
      return { group: KINDS.indexOf(kind), from, to, label };
    });
    const tone = (i: number): string => {
      const { kind, used } = fragments[i];
      return kind === "token" ? "word" : kind === "comment" ? "quiet" : `${kind} ${used ? "strong" : "hollow dashed"}`;
    };
    const about = (i: number): About => {
      const { kind, terminal, rule, value, from, to, used } = fragments[i];
      const { start, end } = spanOf(pieces, from, to);
      const { name, lines } = terminal < 0 ? { name: kind === "token" ? "Token" : "Skipped by @skip", lines: [] } : terminals[terminal];
      const place = rule < 0 ? undefined : rules[rule];
      return {
        title: name,
        details: [`“${textOf(pieces, from, to)}” ${start}–${end}`, value && `value ${value}`, terminal >= 0 && (used ? "used by a match" : "used by no match"), place?.text],
        name: kind === "annotation" ? name.slice(1, -1) : undefined,
        place,
        lines,
      };
    };
    panel.show(stage.element);
    stage.show(new LaneScene(pieces, bars, { groups: GROUPS, first, folded, tone, about }), `${first} ${host.row?.text}`);
  }

  const load = (): void => panel.load("fragments", { match: host.row?.match }, host.row?.text ?? null, draw);
  host.on("change", load);
  load();
}
