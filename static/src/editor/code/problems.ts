// Errors, warnings and failing examples: in the text, with their quick fixes, and as a list.

import { type Diagnostic as Lint, diagnosticCount, forEachDiagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { fill, h, toast } from "../../lib/dom";
import { browserLocale, localeFixTitle, needsLocale } from "../../lib/locale";
import type { Diagnostic, Example, Fix, Loser, Stats } from "../../lib/messages";
import { count, sentence } from "../../lib/text";
import { icon } from "../../widgets/icons";
import { openMenu } from "../../widgets/palette";
import type { Tabs } from "../../widgets/tabs";
import type { Page } from "../page";
import { positionOf } from "./revisions";

/** The rules that never win, once all rows are counted for a revision. */
export function losersIn(stats: Stats | null, revision: number): Loser[] {
  return stats?.revision === revision && stats.done === stats.total ? stats.losers : [];
}

/** Fixes are asked for, and the list is drawn, once typing pauses for this long; longer if compiling is slow. */
const pause = 150;

export function mountProblems(page: Page, element: HTMLElement, tabs: Tabs): void {
  const { grammar, socket, commands, config, facts, results } = page;
  const { view } = grammar;
  // All four are about `doc`, the text that was last compiled.
  let doc: Text | null = null;
  let failures: Example[] = [];
  let losers: Loser[] = [];
  let fixes: Fix[] = [];
  let timer = 0;

  /** The message of a row in view that has two readings. */
  function doubt(): string | undefined {
    return [results.selected, ...(results.answer?.rows ?? [])].map((row) => row?.message).find(needsLocale);
  }

  function locate(text: Text, d: Diagnostic): Lint {
    const here = d.file === facts.file;
    const from = here ? positionOf(text, d.line, d.column) : 0;
    const to = here ? Math.max(from, positionOf(text, d.end_line, d.end_column)) : 0;
    const actions = fixes
      .filter((fix) => fix.code === d.code && fix.from <= to && fix.to >= from)
      .map((fix) => ({ name: fix.title, apply: () => applyFix(text, fix) }));
    return {
      from,
      to,
      actions,
      severity: d.severity === "error" || d.severity === "hint" ? d.severity : "warning",
      message: here ? d.message : `${d.file}:${d.line}:${d.column}: ${d.message}`,
    };
  }

  function applyFix(text: Text, fix: Fix): void {
    if (view.state.doc !== text) return toast("The grammar has changed since. Try again.", "error");
    grammar.apply(fix.edits);
    view.focus();
  }

  function mark(): void {
    const text = view.state.doc;
    if (doc !== text || !grammar.compiled) return;
    const failed = failures.map(({ line, failure }): Lint => ({
      ...lineRange(text, line),
      severity: "warning",
      markClass: "failed-example",
      message: failure,
      actions: config.canEdit && needsLocale(failure) ? [{ name: localeFixTitle, apply: () => commands.run("locale") }] : [],
    }));
    const losing = losers.map(({ line, severity, message }): Lint => ({ ...lineRange(text, line), severity, message }));
    const all = [...grammar.compiled.diagnostics.map((d) => locate(text, d)), ...failed, ...losing];
    if (all.length + diagnosticCount(view.state) > 0) view.dispatch(setDiagnostics(view.state, all));
  }

  function list(): void {
    const { errors = 0, warnings = 0, hints = 0, diagnostics = [], failure = "" } = grammar.compiled ?? {};
    const items: { rank: number; node: HTMLElement }[] = [];
    forEachDiagnostic(view.state, (d, from, to) => {
      const line = view.state.doc.lineAt(from);
      const text = h(
        "button",
        { class: "problem", onclick: () => grammar.goTo(from, to) },
        h("span", { class: d.severity }, icon(d.severity === "error" ? "cross" : d.severity === "hint" ? "spark" : "alert")),
        h("span", { class: "sr-only" }, d.severity),
        h("span", { class: "spacer" }, d.message),
        h("span", { class: "muted" }, `${line.number}:${from - line.from + 1}`),
      );
      const actions = (d.actions ?? []).map((action) =>
        h("button", { class: "btn small", onclick: () => action.apply(view, from, to) }, action.name),
      );
      items.push({
        rank: ["error", "warning", "hint"].indexOf(d.severity),
        node: h("li", null, text, actions.length > 0 && h("div", { class: "fixes" }, ...actions)),
      });
    });
    const faults = results.stats?.validator_errors ?? 0;
    const doubtful = doubt();
    const serious = losers.filter(({ severity }) => severity === "warning").length;
    const total = errors + warnings + failures.length + serious + (faults > 0 ? 1 : 0) + (doubtful ? 1 : 0) + (failure ? 1 : 0);
    tabs.tally("problems", total > 0 ? count(total) : "", errors > 0 || failure ? "error" : "warning");
    const left = errors + warnings + hints - diagnostics.length;
    fill(
      element,
      total + hints + losers.length === 0 && h("div", { class: "empty" }, grammar.compiled ? "No problems." : ""),
      failure !== "" && h("p", { class: "notice error" }, `${sentence(failure)} Trying again…`),
      doubtful &&
        h(
          "p",
          { class: "notice warning" },
          `${sentence(doubtful)} `,
          config.canEdit && h("button", { class: "btn small", "data-command": "locale" }, localeFixTitle),
        ),
      faults > 0 &&
        h(
          "p",
          { class: "notice warning" },
          `A validator could not be evaluated ${count(faults)} times, and counted as false: ${results.stats?.validator_error}`,
        ),
      items.length > 0 &&
        h("ul", null, ...items.sort((a, b) => a.rank - b.rank).map(({ node }) => node)),
      left > 0 && h("p", { class: "muted more" }, `And ${count(left)} more, which espalier check lists.`),
    );
  }

  async function settle(): Promise<void> {
    const text = view.state.doc;
    if (doc !== text) return;
    list();
    if (!config.canEdit || fixes.length > 0 || !grammar.compiled?.diagnostics.length) return;
    const answer = await grammar.ask("fixes");
    if (view.state.doc !== text) return;
    fixes = answer.fixes;
    mark();
    list();
  }

  function later(): void {
    clearTimeout(timer);
    const wait = Math.min(2000, pause + 8 * (grammar.compiled?.milliseconds ?? 0));
    timer = window.setTimeout(() => void settle().catch(() => undefined), wait); // the problems show without their fixes
  }

  grammar.on("update", ({ docChanged }) => docChanged && socket.cancel("edit fixes"));
  grammar.on("compiled", ({ revision }) => {
    if (revision !== grammar.revisions.current) return;
    [doc, failures, losers, fixes] = [view.state.doc, [], [], []];
    mark();
    later();
  });
  socket.on("examples", ({ revision, results: examples }) => {
    if (revision !== grammar.revisions.current) return;
    failures = examples.filter(({ failure }) => failure);
    if (failures.length > 0) mark();
    later();
  });
  let faults = 0;
  results.on("stats", (stats) => {
    if (!stats?.settled || stats.validator_errors === faults) return;
    faults = stats.validator_errors;
    later();
  });
  results.on("stats", (stats) => {
    const found = losersIn(stats, grammar.revisions.current);
    if (found.length + losers.length === 0) return;
    losers = found;
    mark();
    later();
  });
  let lastDoubt: string | undefined;
  results.on("rows", () => {
    const message = doubt();
    if (message === lastDoubt) return;
    lastDoubt = message;
    later();
  });

  async function quickFix(): Promise<void> {
    const { doc: text, selection } = view.state;
    const line = text.lineAt(selection.main.head);
    const all = (await grammar.ask("fixes")).fixes;
    const near = all.filter((fix) => fix.from <= line.to && fix.to >= line.from);
    const place = view.coordsAtPos(selection.main.head) ?? view.dom.getBoundingClientRect();
    const choices = (near.length > 0 ? near : all).slice(0, 12).map((fix) => ({ title: fix.title, run: () => applyFix(text, fix) }));
    if (commands.available(["locale"]).length > 0) choices.push({ title: localeFixTitle, run: () => commands.run("locale") });
    if (choices.length === 0) toast("There is nothing to fix.");
    else openMenu(place, choices);
  }

  commands.add(
    { id: "fix", title: "Quick fix…", key: "Mod-.", when: () => config.canEdit, run: quickFix },
    {
      id: "locale",
      title: localeFixTitle,
      when: () => config.canEdit && (doubt() !== undefined || failures.some(({ failure }) => needsLocale(failure))),
      run: () => grammar.change("set", { name: "locale", text: browserLocale }),
    },
    { id: "problem.next", title: "Go to the next problem", key: "F8", run: grammar.focusing(nextDiagnostic) },
  );
}

function lineRange(doc: Text, line: number): { from: number; to: number } {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return { from, to };
}
