// The Why not tab: how far a row gets, what was expected there, and what of it does parse.

import { type Child, fill, h } from "../lib/dom";
import type { Expectation, Failure, Refusal, Stop, WhyNotView } from "../lib/messages";
import { count } from "../lib/text";
import { clip, clipName, visible } from "./drawing/measure";
import { where } from "./drawing/scene";
import { Stage } from "./drawing/stage";
import { TreeScene } from "./drawing/trees";
import { markFailure } from "./failure";
import type { Host, Span } from "./host";
import { button, dotted, Panel, Stepper, windowText } from "./panel";
import { Subject } from "./subject";

/** How many terminals of one name, and how many names, show before "more". */
const FIRST_SHOWN = 12;
/** A wider partial parse opens folded, so that its parts stand side by side. */
const WIDE = 700;

export function mountWhyNot(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "why-not");
  const stage = new Stage(host, "Partial parse");
  const subject = new Subject(panel, () => panel.load("why-not", subject.params, subject.text, (data: WhyNotView) => draw(data, 0)));
  const headline = h("strong", { class: "truncate" });
  const story = h("div", { class: "why-story", tabindex: 0, role: "group", "aria-label": "Why the text does not match" });
  const caption = h("h3", { class: "view-caption" });
  const layout = h("div", { class: "view-columns" }, story, h("section", { class: "view-column" }, caption, stage.element));
  let step: (by: number) => void = () => {};
  const attempts = new Stepper("attempt", (by) => step(by));
  panel.setTools(headline, attempts.element, h("span", { class: "spacer" }), subject.element);

  const inRow = ({ start, end }: Span): Span => ({ start: start + subject.offset, end: end + subject.offset });

  function draw(data: WhyNotView, index: number): void {
    const listed = data.stops.length < data.attempts ? `the best ${data.stops.length} of ${count(data.attempts)}` : data.attempts;
    attempts.set(`Attempt ${index + 1} of ${listed}`, index > 0, index + 1 < data.stops.length);
    headline.textContent = "";
    if (data.failure) return drawFailure(data, data.failure);
    if (subject.fault) return panel.say("This row failed", subject.fault);
    if (data.matches) return panel.say(`${subject.noun} matches`, "For a row that does not, this tab shows where it fails.", button("Show its tree", () => host.showTab("tree")));
    if (data.needs_now) return panel.say(`${subject.noun} needs a reference time`, "It matches once you say when it was written. Set the reference time with the clock above the table.");
    step = (by) => draw(data, index + by);
    const stop = data.stops[index];
    const refusals = data.refusals.filter((refusal) => data.stops.length === 1 || (refusal.end >= stop.read.start && refusal.start <= stop.at.end));
    headline.textContent = headlineOf(data, stop, refusals);
    fill(
      story,
      excerpt(stop),
      ...section(`Refused by a validator${data.refusals.length < data.refused ? ` (${refusals.length} of ${count(data.refused)} in the row)` : ""}`, refusals.map((refusal) => refused(refusal, "@if(", ")"))),
      ...section(`Expected here${partOf(stop.expected.length, stop.total)}`, [...expected(stop), stop.ends && h("div", { class: "muted" }, "the end of the text")]),
      ...section(`Rules under way${partOf(data.items.length, data.waiting)}`, index === 0 ? data.items.map((item) => panel.link("why-rule", { place: item, span: inRow(item) }, ...dotted(item.text))) : []),
    );
    const { partial } = data;
    caption.textContent = ["What does parse", data.narrow && "in the first attempt alone", windowText(data)].filter(Boolean).join(", ");
    const stuck = partial.start.findIndex((start, node) => partial.rule[node] < 0 && start >= stop.at.start);
    const loose = (node: number): boolean => partial.parent[node] < 0 && partial.name[node] < 0;
    const tone = (node: number): string | undefined => (node === stuck ? "bad strong" : loose(node) ? "quiet hollow dashed" : undefined);
    const first = partial.parent.findLastIndex((parent, node) => parent < 0 && partial.start[node] <= stop.at.start);
    const scene = new TreeScene(partial, { ...subject.treeOptions, tone, first: Math.max(first, 0) });
    if (scene.width > WIDE) scene.foldAll(true);
    panel.show(layout);
    stage.show(scene, `${index} ${subject.key}`);
  }

  function drawFailure({ partial }: WhyNotView, failure: Failure): void {
    headline.textContent = "A value cannot be computed";
    caption.textContent = "The match";
    fill(
      story,
      h("p", { class: "why-text" }, "The rules match, but the match has no value. So the row has the status ", h("code", null, "error"), "."),
      failure.expression ? refused(failure.expression, "=> ", "") : h("p", { class: "why-refusal" }, failure.message),
    );
    panel.show(layout);
    stage.show(new TreeScene(partial, { ...subject.treeOptions, ...markFailure(failure) }), subject.key);
  }

  function excerpt(stop: Stop): HTMLElement {
    const taken = stop.taken.trimEnd();
    return h(
      "p",
      { class: "why-text mono" },
      h("span", { class: "muted" }, stop.before),
      taken && h("span", { class: "why-taken" }, taken),
      stop.taken.slice(taken.length),
      panel.link("why-stuck", { span: inRow(stop.at) }, visible(clip(stop.token, 60)) || h("em", null, "end")),
      h("span", { class: "muted" }, stop.after),
    );
  }

  /** An expression, between the signs that its clause has. */
  function refused(refusal: Refusal, before: string, after: string): HTMLElement {
    const values = Object.entries(refusal.values).map(([name, value]) => h("span", { class: "why-value mono" }, `${name} = ${value}`));
    return panel.link(
      "why-refusal",
      { place: refusal, span: inRow(refusal) },
      h("code", null, before + asWritten(refusal.text, after)),
      h("span", null, `${refusal.error ? "failed on" : "is false for"} “${visible(clip(refusal.refused, 60))}” as [${refusal.name}], ${where(refusal)}`),
      refusal.error && h("span", { class: "mono" }, refusal.error),
      h("span", { class: "why-chips" }, ...values),
    );
  }

  function expected(stop: Stop): Child[] {
    const byName = new Map<string, Expectation[]>();
    for (const wanted of stop.expected) byName.set(wanted.name, [...(byName.get(wanted.name) ?? []), wanted]);
    const chip = (wanted: Expectation): HTMLElement => panel.link(`why-chip ${wanted.guard ? "guard" : ""}`, { place: wanted }, clip(wanted.guard ? guardText(wanted.text) : wanted.text, 120));
    const group = ([name, list]: [string, Expectation[]]): HTMLElement =>
      h("div", { class: "why-chips" }, ...someOf(list, chip), h("span", { class: "muted" }, "in ", h("code", { title: name }, `[${clipName(name, 30)}]`)));
    return someOf([...byName], group);
  }

  subject.refresh();
}

function headlineOf({ root, search }: WhyNotView, stop: Stop, refusals: Refusal[]): string {
  if (refusals.some(({ start, end }) => start <= stop.at.start && end >= stop.at.end)) return "A validator refuses";
  const token = visible(clip(stop.token, 40));
  if (token && stop.expected.length > 0 && stop.expected.every(({ guard }) => guard)) return `“${token}” is ruled out here`;
  if (stop.taken === "" && search) return stop.expected.some(({ guard }) => guard) ? `No [${root}] may begin at “${token}”` : `Nothing here begins a [${root}]`;
  if (token === "") return "The text ends too soon";
  return stop.ends ? `[${root}] ends before “${token}”` : `Stuck at “${token}”`;
}

const GUARDS: Record<string, string | undefined> = { "~": "~ (no space)", "!~": "!~ (a space)", "[Break]": "[Break] (a line break)", "![Break]": "no line break" };

function guardText(guard: string): string {
  return GUARDS[guard] ?? guard.replace(/^<!/, "not just after ").replace(/^!/, "anything but ");
}

/** An expression with its own lines, each of which may end in a comment. */
function asWritten(expression: string, closer: string): string {
  const lines = expression.split(/\r\n?|\n/).map((line) => line.trim());
  return lines.map((line, i) => (i === 0 || /^[)\]}]/.test(line) ? line : `    ${line}`)).join("\n") + (closer && lines[lines.length - 1].includes("//") ? "\n" : "") + closer;
}

function partOf(shown: number, total: number): string {
  return shown < total ? ` (${count(shown)} of ${count(total)})` : "";
}

function section(title: string, content: Child[]): Child[] {
  return content.some(Boolean) ? [h("h3", null, title), ...content] : [];
}

/** The first few, and a button that gives way to the rest. */
function someOf<T>(list: T[], render: (item: T) => HTMLElement): HTMLElement[] {
  if (list.length <= FIRST_SHOWN + 1) return list.map(render);
  const more = button(
    `${count(list.length - FIRST_SHOWN)} more`,
    () => {
      const rest = list.slice(FIRST_SHOWN).map(render);
      more.replaceWith(...rest);
      (rest[0].querySelector("button") ?? rest[0]).focus();
    },
    "ghost",
  );
  return [...list.slice(0, FIRST_SHOWN).map(render), more];
}
