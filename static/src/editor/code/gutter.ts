// Beside each line: whether its example passes, or how many rows its rule serves.

import { type Range, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { gutter, GutterMarker } from "@codemirror/view";
import { h } from "../../lib/dom";
import { plural } from "../../lib/text";
import { icon } from "../../widgets/icons";
import type { Page } from "../page";

const compact = new Intl.NumberFormat("en", { notation: "compact" });

class Note extends GutterMarker {
  constructor(
    readonly kind: "passed" | "failed" | "served",
    readonly title: string,
    readonly text = "",
  ) {
    super();
  }

  override eq(other: Note): boolean {
    return other.kind === this.kind && other.title === this.title;
  }

  override toDOM(): Node {
    const { kind, title, text } = this;
    return h("span", { class: `gutter-note ${kind}`, title }, text || icon(kind === "failed" ? "cross" : "check"));
  }
}

const exampleNote = (failure: string) => (failure ? new Note("failed", failure) : new Note("passed", "This example passes"));
const servedNote = (rows: number) => new Note("served", `This rule serves ${plural(rows, "row")}`, compact.format(rows).replace("K", "k"));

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
  page.grammar.extend(
    examples.field,
    served.field,
    gutter({ class: "cm-notes", markers: ({ state }) => [state.field(examples.field), state.field(served.field)] }),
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
      Object.entries(stats?.lines ?? {}).map(([line, rows]) => [Number(line), servedNote(rows)]),
    );
  });
}
