// Beside each line: whether its example passes, or how many rows its rule serves, which leads to those rows.

import { type Range, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { gutter, GutterMarker } from "@codemirror/view";
import { ruleAt } from "../../grammar/syntax";
import { h, toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import { plural } from "../../lib/text";
import { icon } from "../../widgets/icons";
import type { Page } from "../page";

const compact = new Intl.NumberFormat("en", { notation: "compact" });

class Note extends GutterMarker {
  constructor(
    readonly kind: "passed" | "failed" | "served",
    readonly title: string,
    readonly text = "",
    /** The line that the server gave its count for. */
    readonly line = 0,
  ) {
    super();
  }

  override eq(other: Note): boolean {
    return other.kind === this.kind && other.title === this.title && other.line === this.line;
  }

  override toDOM(): Node {
    const { kind, title, text } = this;
    return h("span", { class: `gutter-note ${kind}`, title }, text || icon(kind === "failed" ? "cross" : "check"));
  }
}

const exampleNote = (failure: string) => (failure ? new Note("failed", failure) : new Note("passed", "This example passes"));
const servedNote = (rows: number, line: number) =>
  new Note("served", `Show the ${plural(rows, "row")} that this rule serves`, compact.format(rows).replace("K", "k"), line);

/** A set of notes that is replaced as a whole, and moves with the text meanwhile. */
function notes({ grammar }: Page) {
  const replace = StateEffect.define<RangeSet<GutterMarker>>();
  const field = StateField.define<RangeSet<GutterMarker>>({
    create: () => RangeSet.empty as RangeSet<GutterMarker>,
    update: (set, transaction) => transaction.effects.find((effect) => effect.is(replace))?.value ?? set.map(transaction.changes),
  });
  function set(revision: number, byLine: [number, GutterMarker][]): void {
    const { doc } = grammar.view.state;
    if (byLine.length === 0 && grammar.view.state.field(field).size === 0) return;
    const ranges = byLine.flatMap(([line, note]): Range<GutterMarker>[] => {
      const at = grammar.revisions.locate(revision, line);
      return at === null ? [] : [note.range(doc.lineAt(at).from)];
    });
    grammar.view.dispatch({ effects: replace.of(RangeSet.of(ranges, true)) });
  }
  return { field, set };
}

export function mountGutter(page: Page): void {
  const examples = notes(page);
  const served = notes(page);
  const { view } = page.grammar;

  /** Narrows the table to the rows of the rule at a place, and reports whether it serves any. */
  function showRows(at: number): boolean {
    const { doc } = view.state;
    const { from, to, number } = doc.lineAt(at);
    const { value, from: start } = view.state.field(served.field).iter(from);
    if (!(value instanceof Note) || start > to) return false;
    page.results.showLine(value.line, `Line ${number}: [${ruleAt(doc, number)}]`).catch(report);
    return true;
  }
  page.commands.add({
    id: "rule.rows",
    title: "Show the rows that this line serves",
    key: "Alt-l",
    run: () => showRows(view.state.selection.main.head) || toast("This line serves no row."),
  });
  page.grammar.extend(
    examples.field,
    served.field,
    gutter({
      class: "cm-notes",
      markers: ({ state }) => [state.field(examples.field), state.field(served.field)],
      domEventHandlers: { click: (_, line) => showRows(line.from) },
    }),
  );
  page.socket.on("examples", ({ revision, results }) =>
    examples.set(
      revision,
      results.map(({ line, failure }) => [line, exampleNote(failure)]),
    ),
  );
  page.results.on("stats", (stats) => {
    if (stats && !stats.settled) return;
    served.set(
      stats?.revision ?? 0,
      Object.entries(stats?.lines ?? {}).map(([line, rows]) => [Number(line), servedNote(rows, Number(line))]),
    );
  });
}
