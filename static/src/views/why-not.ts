// The Why not tab: how far a row gets, what was expected there, and what of it does parse.

import { type Child, fill, h } from "../lib/dom";
import type { Expectation, Refusal, Stop, WhyNotView } from "../lib/messages";
import { plural } from "../lib/text";
import { clipName } from "./drawing/measure";
import { where } from "./drawing/scene";
import { TreeScene } from "./drawing/trees";
import type { Host, Span } from "./host";
import { button, Panel, Stepper } from "./panel";
import { Subject } from "./subject";

/** How many terminals of one name, and how many names, show before "more". */
const FIRST_SHOWN = 12;
/** A wider partial parse opens folded, so that its parts stand side by side. */
const WIDE = 700;

export function mountWhyNot(element: HTMLElement, host: Host): () => void {
  const panel = new Panel(element, host, "why-not");
  const stage = panel.stage("Partial parse");
  const subject = new Subject(panel, () => panel.load("why-not", subject.params, subject.text, (data: WhyNotView) => draw(data, 0)));
  const headline = h("strong", { class: "truncate" });
  const story = h("div", { class: "why-story", tabindex: 0, role: "group", "aria-label": "Why the text does not match" });
  const layout = h("div", { class: "view-columns" }, story, h("section", { class: "view-column" }, h("h3", { class: "view-caption" }, "What does parse"), stage.element));
  let step: (by: number) => void = () => {};
  const attempts = new Stepper("attempt", (by) => step(by));
  panel.setTools(headline, attempts.element, h("span", { class: "spacer" }), subject.element);

  const inRow = ({ start, end }: Span): Span => ({ start: start + subject.offset, end: end + subject.offset });

  function draw(data: WhyNotView, index: number): void {
    attempts.set(`Attempt ${index + 1} of ${data.stops.length}`, index > 0, index + 1 < data.stops.length);
    if (data.matches) {
      headline.textContent = "";
      return panel.say(`${subject.noun} matches`, "For a row that does not, this tab shows where it fails.", button("Show its tree", () => host.showTab("tree")));
    }
    step = (by) => draw(data, index + by);
    const stop = data.stops[index];
    const refusals = data.refusals.filter((refusal) => data.stops.length === 1 || (refusal.end >= stop.read.start && refusal.start <= stop.at.end));
    headline.textContent = headlineOf(data, stop, refusals);
    fill(
      story,
      excerpt(stop),
      ...section("Refused by a validator", refusals.map(refused)),
      ...section("Expected here", [...expected(stop), stop.ends && h("div", { class: "muted" }, "the end of the text")]),
      ...section("Rules under way", index === 0 ? data.items.map((item) => panel.link("why-rule", { place: item, span: inRow(item) }, ...dotted(item.text))) : []),
    );
    const { partial } = data;
    const stuck = partial.start.findIndex((start, node) => partial.rule[node] < 0 && start >= stop.at.start);
    const loose = (node: number): boolean => partial.parent[node] < 0 && partial.name[node] < 0;
    const tone = (node: number): string | undefined => (node === stuck ? "bad strong" : loose(node) ? "quiet hollow dashed" : undefined);
    const first = partial.parent.findLastIndex((parent, node) => parent < 0 && partial.start[node] <= stop.at.start);
    const scene = new TreeScene(partial, { offset: subject.offset, tone, first: Math.max(first, 0) });
    if (scene.width > WIDE) scene.foldAll(true);
    panel.show(layout);
    stage.show(scene, `${index} ${subject.key}`);
  }

  function excerpt(stop: Stop): HTMLElement {
    const taken = stop.taken.trimEnd();
    return h(
      "p",
      { class: "why-text mono" },
      h("span", { class: "muted" }, stop.before),
      taken && h("span", { class: "why-taken" }, taken),
      stop.taken.slice(taken.length),
      panel.link("why-stuck", { span: inRow(stop.at) }, stop.token || h("em", null, "end")),
      h("span", { class: "muted" }, stop.after),
    );
  }

  function refused(refusal: Refusal): HTMLElement {
    const values = Object.entries(refusal.values).map(([name, value]) => h("span", { class: "why-value mono" }, `${name} = ${value}`));
    return panel.link(
      "why-refusal",
      { place: refusal, span: inRow(refusal) },
      h("code", null, `@if(${refusal.text})`),
      h("span", null, `${refusal.error ? "failed on" : "is false for"} “${refusal.refused}” as [${refusal.name}], ${where(refusal)}`),
      refusal.error ? h("span", { class: "mono" }, refusal.error) : h("span", { class: "why-chips" }, ...values),
    );
  }

  function expected(stop: Stop): Child[] {
    const byName = new Map<string, Expectation[]>();
    for (const wanted of stop.expected) byName.set(wanted.name, [...(byName.get(wanted.name) ?? []), wanted]);
    const chip = (wanted: Expectation): HTMLElement => panel.link(`why-chip ${wanted.guard ? "guard" : ""}`, { place: wanted }, wanted.guard ? guardText(wanted.text) : wanted.text);
    const group = ([name, list]: [string, Expectation[]]): HTMLElement =>
      h("div", { class: "why-chips" }, ...someOf(list, chip), h("span", { class: "muted" }, "in ", h("code", { title: name }, `[${clipName(name, 30)}]`)));
    const unlisted = stop.total - stop.expected.length;
    return [...someOf([...byName], group), unlisted > 0 && h("div", { class: "muted" }, `and ${plural(unlisted, "other")}`)];
  }

  subject.refresh();
  return panel.close;
}

function headlineOf({ root, search }: WhyNotView, stop: Stop, refusals: Refusal[]): string {
  if (refusals.some(({ start, end }) => start <= stop.at.start && end >= stop.at.end)) return "A validator refuses";
  if (stop.taken === "" && search) return `Nothing here begins a [${root}]`;
  if (stop.token === "") return "The text ends too soon";
  return stop.ends ? `[${root}] ends before “${stop.token}”` : `Stuck at “${stop.token}”`;
}

function guardText(guard: string): string {
  if (guard === "~") return "~ (no space)";
  return guard.startsWith("!") ? `anything but ${guard.slice(1)}` : guard;
}

function section(title: string, content: Child[]): Child[] {
  return content.some(Boolean) ? [h("h3", null, title), ...content] : [];
}

function dotted(rule: string): Child[] {
  return rule.split("•").flatMap((part, i) => [i > 0 && h("b", null, "•"), part]);
}

/** The first few, and a button that gives way to the rest. */
function someOf<T>(list: T[], render: (item: T) => HTMLElement): HTMLElement[] {
  if (list.length <= FIRST_SHOWN + 1) return list.map(render);
  const more = button(
    `${(list.length - FIRST_SHOWN).toLocaleString("en")} more`,
    () => {
      const rest = list.slice(FIRST_SHOWN).map(render);
      more.replaceWith(...rest);
      (rest[0].querySelector("button") ?? rest[0]).focus();
    },
    "ghost",
  );
  return [...list.slice(0, FIRST_SHOWN).map(render), more];
}
