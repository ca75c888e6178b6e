// Beside each line: whether its example passes, or how many rows its rule serves.

import { type Range, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { gutter, GutterMarker } from "@codemirror/view";
import { h, plural } from "../../lib/dom";
import { icon } from "../shell/icons";
import type { Page } from "../shell/page";

const compact = new Intl.NumberFormat("en", { notation: "compact" });

class Example extends GutterMarker {
  constructor(readonly failure: string) {
    super();
  }

  override eq(other: Example): boolean {
    return other.failure === this.failure;
  }

  override toDOM(): Node {
    const { failure } = this;
    return h(
      "span",
      { class: `gutter-note ${failure ? "failed" : "passed"}`, title: failure || "This example passes" },
      icon(failure ? "cross" : "check"),
    );
  }
}

class Served extends GutterMarker {
  constructor(readonly rows: number) {
    super();
  }

  override eq(other: Served): boolean {
    return other.rows === this.rows;
  }

  override toDOM(): Node {
    return h(
      "span",
      { class: "gutter-note served", title: `This rule serves ${plural(this.rows, "row")}` },
      compact.format(this.rows).replace("K", "k"),
    );
  }
}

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
      results.map(({ line, failure }) => [line, new Example(failure)]),
    ),
  );
  page.results.on("stats", (stats) => {
    if (stats && !stats.settled) return;
    served.set(
      stats?.revision ?? 0,
      Object.entries(stats?.lines ?? {}).map(([line, rows]) => [Number(line), new Served(rows)]),
    );
  });
}
