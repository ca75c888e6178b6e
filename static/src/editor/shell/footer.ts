// The line at the foot of the page.

import { count, plural } from "../../lib/text";
import { losersIn } from "../code/problems";
import { type Page, part } from "../page";

export function mountFooter({ grammar, results, socket }: Page): void {
  const set = (id: string, text: string, kind = "") => {
    const element = part(id);
    if (element.textContent !== text || element.className !== kind)
      Object.assign(element, { textContent: text, className: kind, hidden: text === "" });
  };
  const duration = (ms: number) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);
  /** The results are those of an earlier text. */
  function withdrawResults(): void {
    if (part("foot-examples").textContent) set("foot-examples", "Examples not run");
    set("foot-rows", "");
  }
  grammar.on("update", ({ state, selectionSet, docChanged }) => {
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    if (selectionSet || docChanged)
      set("foot-cursor", `Line ${count(line.number)}, column ${[...state.sliceDoc(line.from, head)].length + 1}`);
  });
  /** Rules that never win are warnings too, once the rows have shown them. */
  function countProblems(losers = 0): void {
    if (!grammar.compiled) return;
    const { errors, failure } = grammar.compiled;
    const warnings = grammar.compiled.warnings + losers;
    const problems = [errors > 0 && plural(errors, "error"), warnings > 0 && plural(warnings, "warning")]
      .filter(Boolean)
      .join(", ");
    if (failure) set("foot-problems", "Cannot fetch an import", "error");
    else set("foot-problems", problems || "No problems", errors > 0 ? "error" : warnings > 0 ? "warning" : "");
  }
  grammar.on("compiled", ({ milliseconds, ok }) => {
    countProblems();
    set("foot-compiled", ok ? `Compiled in ${duration(milliseconds)}` : "");
    if (!ok) withdrawResults();
  });
  // On a few samples, speed says nothing.
  const showSpeed = () => (part("foot-speed").hidden = results.watch.data !== "corpus");
  results.on("list", showSpeed);
  showSpeed();
  socket.on("close", () => {
    set("foot-problems", "Not checked while offline", "warning");
    set("foot-compiled", "");
    withdrawResults();
  });
  socket.on("examples", ({ results: examples }) => {
    if (!grammar.compiled?.ok) return;
    const passed = examples.filter(({ failure }) => !failure).length;
    set(
      "foot-examples",
      examples.length > 0 ? `${count(passed)} of ${plural(examples.length, "example")} passing` : "",
      passed < examples.length ? "error" : "",
    );
  });
  results.on("stats", (stats) => {
    if (socket.open) countProblems(losersIn(stats, grammar.revisions.current).filter(({ severity }) => severity === "warning").length);
    if (!stats?.total || !grammar.compiled?.ok || !socket.open) set("foot-rows", "");
    else if (stats.done === stats.total && stats.settled)
      set("foot-rows", `${plural(stats.total, "row")} in ${duration(1000 * stats.seconds)}${stats.parsed < stats.total ? `, ${count(stats.parsed)} parsed` : ""}`);
    else set("foot-rows", `${count(stats.done)} of ${plural(stats.total, "row")}…`);
  });
}
