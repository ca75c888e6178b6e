// Beside each line: whether its example passes, or how many rows its rule serves.

import { type Range, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { gutter, GutterMarker } from "@codemirror/view";
import { h, plural } from "../lib/dom";
import { icon } from "./icons";
import type { Page } from "./page";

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
    return h("span", { class: `gutter-note ${this.kind}`, title: this.title }, this.text || icon(this.kind === "passed" ? "check" : "cross"));
  }
}

/** A set of notes that is replaced as a whole, and moves with the text meanwhile. */
function notes({ grammar }: Page) {
  const replace = StateEffect.define<RangeSet<Note>>();
  const field = StateField.define<RangeSet<Note>>({
    create: () => RangeSet.empty as RangeSet<Note>,
    update: (set, transaction) => transaction.effects.find((effect) => effect.is(replace))?.value ?? set.map(transaction.changes),
  });
  function set(revision: number, byLine: [number, Note][]): void {
    const { doc } = grammar.view.state;
    const ranges = byLine.flatMap(([line, note]): Range<Note>[] => {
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
    examples.set(revision, results.map(({ line, failure }) => [line, new Note(failure ? "failed" : "passed", failure || "This example passes")])),
  );
  page.results.on("stats", (stats) => {
    if (stats && !stats.settled) return;
    const note = (rows: number) => new Note("served", `This rule serves ${plural(rows, "row")} of the ${stats?.data}`, compact.format(rows).toLowerCase());
    served.set(stats?.revision ?? 0, Object.entries(stats?.lines ?? {}).map(([line, rows]) => [Number(line), note(rows)]));
  });
}
