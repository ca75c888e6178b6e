// Shows how the results of two grammars differ.

import type { Spot } from "../lib/address";
import { type Child, h } from "../lib/dom";
import type { Diagnostic, Difference } from "../lib/messages";
import { f1Text, type ScoreSummary } from "../lib/score";
import { count, plural } from "../lib/text";
import { changeBadge, changeKinds, resultDifference } from "../widgets/difference";
import { badge } from "../widgets/status";
import "./behaviour.css";

export interface Example {
  line: number;
  rule?: string;
  text: string;
  reject: boolean;
  failure: string;
}

export interface Row extends Difference {
  where: string;
  row: number;
  text: string;
}

type Trend = NonNullable<Difference["trend"]>;

/** Gets each row of a table, to add to it. */
export type Decorate = (row: Row, element: HTMLTableRowElement) => void;

export interface Behaviour {
  before_errors?: Diagnostic[];
  after_errors?: Diagnostic[];
  compared: number;
  skipped: number;
  gained: number;
  lost: number;
  changed: number;
  tree: number;
  /** Where rows have labels. */
  scores?: { better: number; worse: number; before: ScoreSummary; after: ScoreSummary; trend?: Trend };
  rows: Row[];
  examples: Example[];
}

/** Whether there is anything to show beyond the summary. */
export function differs(b: Behaviour): boolean {
  return Boolean(b.before_errors ?? b.after_errors) || b.rows.length + b.examples.length > 0;
}

const trendBadge = (trend: Trend) => badge(trend === "better" ? "ok" : "error", trend);

function scoreSummary({ better, worse, before, after, trend }: NonNullable<Behaviour["scores"]>): HTMLElement {
  const rows = [better > 0 && `${count(better)} better`, worse > 0 && `${count(worse)} worse`].filter(Boolean).join(", ");
  const f1 = trend ? `${f1Text(before)} → ${f1Text(after)}` : `stays ${f1Text(after)}`;
  const text = `F1 ${f1} on ${plural(Math.max(before.rows, after.rows), "labelled row")}${rows && `: ${rows}`}`;
  return h("span", { class: "row scores" }, trend && trendBadge(trend), text);
}

/** One line of counts. */
export function behaviourSummary(b: Behaviour): HTMLElement {
  const line = (...parts: Child[]) => h("span", { class: "row behaviour-summary" }, ...parts);
  if (b.before_errors) return line(badge("warning", b.after_errors ? "has errors of its own" : "had errors before"));
  if (b.after_errors) return line(badge("error", "does not compile"));
  const failing = b.examples.filter((example) => example.failure).length;
  const kinds = (["lost", "changed", "gained", "tree"] as const).filter((kind) => b[kind] > 0);
  const texts = plural(b.compared, "text");
  return line(
    failing > 0 && badge("error", `breaks ${plural(failing, "example")}`),
    ...kinds.map((kind) => badge(changeKinds[kind].tone, `${count(b[kind])} ${kind === "tree" ? "with " : ""}${changeKinds[kind].label}`)),
    h("span", { class: "muted" }, kinds.length ? `of ${texts}` : b.compared ? `same results on ${texts}` : "no samples, examples or corpus to compare"),
    b.skipped > 0 && badge("warning", `${plural(b.skipped, "row")} not reached in time`),
    b.scores && scoreSummary(b.scores),
  );
}

/** The errors, examples and rows behind the summary. With `address`, each row's place is a link. */
export function behaviourDetails(b: Behaviour, address?: (spot: Spot) => string, decorate?: Decorate): HTMLElement {
  const more = b.lost + b.changed + b.gained + b.tree - b.rows.length;
  const rows = b.rows.map((row) => tableRow(row, address?.(spotOf(row))));
  rows.forEach((element, i) => decorate?.(b.rows[i], element));
  return h(
    "div",
    { class: "behaviour" },
    errorList(b.after_errors ?? b.before_errors ?? []),
    exampleList(b.examples),
    b.rows.length > 0 &&
      h(
        "table",
        { class: "table" },
        h("thead", null, h("tr", null, ...["Change", "Text", "Before → after"].map((title) => h("th", null, title)))),
        h("tbody", null, ...rows),
      ),
    more > 0 && h("p", { class: "muted" }, `and ${plural(more, "more row")}`),
  );
}

export function spotOf({ where, row }: Row): Spot {
  return where === "corpus" ? { row } : where === "sample" ? { sample: row } : { line: row };
}

/** Makes a box scroll if it is tall. A short one is no stop for the Tab key. */
function cap(box: HTMLElement): void {
  box.classList.add("capped");
  if (box.textContent.length > 100) box.tabIndex = 0;
}

function tableRow(row: Row, href?: string): HTMLTableRowElement {
  const place = row.where === "example" ? `example, line ${row.row}` : `${row.where} ${row.where === "corpus" ? "row " : ""}${row.row}`;
  const [text, difference] = [h("div", null, row.text), resultDifference(row)];
  [text, ...difference.querySelectorAll<HTMLElement>(".indented")].forEach(cap);
  return h(
    "tr",
    null,
    h("td", null, changeBadge(row.change), " ", row.trend && trendBadge(row.trend)),
    h("td", null, text, h("small", { class: "muted" }, href ? h("a", { href, target: "_blank" }, place) : place)),
    h("td", null, difference),
  );
}

export function errorList(diagnostics: Diagnostic[]): Child {
  const errors = diagnostics.filter((d) => d.severity === "error").slice(0, 30);
  const item = (d: Diagnostic) => h("li", null, badge("error", `${d.file}:${d.line}`), h("span", null, d.message));
  return errors.length > 0 && h("ul", { class: "findings" }, ...errors.map(item));
}

export function exampleList(examples: Example[]): Child {
  const item = (e: Example) =>
    h(
      "li",
      null,
      badge(e.failure ? "error" : "ok", `line ${e.line}`),
      h("span", null, h("code", null, `${e.reject ? "@reject" : "@example"} ${e.rule ? `[${e.rule}] ` : ""}${JSON.stringify(e.text)}`), " ", h("span", { class: "muted" }, e.failure || "now passes")),
    );
  return examples.length > 0 && h("ul", { class: "findings" }, ...examples.map(item));
}
