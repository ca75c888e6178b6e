// The columns after a row's text: which there are, and which of them show.

import { Emitter } from "../../lib/emitter";
import type { Order, Row, Stats } from "../../lib/messages";
import { recall, remember } from "../../lib/preferences";
import type { Results } from "./results";

export interface Column {
  /** Its kind, or for a capture its name in brackets. */
  id: string;
  kind: "capture" | "result" | "trees" | "matches" | "confidence" | "expected" | "change";
  title: string;
  /** Its index in a row's cells, or -1. */
  cell: number;
  /** What a first click on its heading sorts by. */
  order?: Order;
  /** The kind of error to name first. */
  error?: string;
}

function builtIn(kind: Column["kind"], title: string, order?: Order, cell = -1): Column {
  return { id: kind, kind, title, cell, order };
}

export function sameOrder(a: Order | undefined, b: Order | undefined): boolean {
  return !!a && !!b && a.by === b.by && (a.column ?? "") === (b.column ?? "");
}

const changeFilters = ["changed", "better", "worse"];
const blamelessFilters = ["right", "unchecked", "better"];

export class Columns extends Emitter<{ change: void }> {
  /** Those that the user has shown or hidden, by id. The others show when they have something to say. */
  private chosen: Record<string, boolean> = {};
  /** The counts that last had a match. Going by these, the columns hold still while one types. */
  private counts: Stats | null = null;
  private filled = new Set<string>();
  private readonly preference: string;

  constructor(
    private readonly results: Results,
    grammarKey: string,
  ) {
    super();
    this.preference = `columns.${grammarKey}`;
    for (const line of recall(this.preference)?.split("\n") ?? []) if (line) this.chosen[line.slice(1)] = line.startsWith("+");
    results.on("stats", (stats) => {
      if (stats === this.counts || (stats && (!stats.settled || stats.matched === 0) && this.counts)) return;
      this.counts = stats;
      this.filled = new Set(stats?.filled);
      this.emit("change", undefined);
    });
  }

  get all(): Column[] {
    const { columns: captures, watch, stats } = this.results;
    return [
      ...(watch.data === "corpus" && stats?.score ? [{ ...builtIn("expected", "Expected"), error: watch.error }] : []),
      builtIn("change", "Change"),
      builtIn("trees", "Trees", { by: "trees", descending: true }),
      builtIn("confidence", "Confidence", { by: "confidence" }),
      builtIn("matches", "Matches", { by: "matches", descending: true }),
      ...captures.map((title, cell): Column => ({ id: `[${title}]`, kind: "capture", title, cell, order: { by: "column", column: title } })),
      builtIn("result", "Result", { by: "column" }, captures.length),
    ];
  }

  /** The filter picks rows for how they differ from their labels, or from the baseline. */
  get comparing(): boolean {
    return ["wrong", ...changeFilters].includes(this.results.watch.filter);
  }

  /** Takes note of the rows in view, which may be ahead of the counts. */
  notice(rows: (Row | undefined)[]): void {
    const { columns: captures } = this.results;
    for (const row of rows) {
      if (row?.cells?.length === captures.length + 1) captures.forEach((name, i) => row.cells?.[i] && this.filled.add(name));
    }
  }

  isEmpty({ kind, title }: Column): boolean {
    return kind === "capture" && !this.filled.has(title);
  }

  shows(column: Column): boolean {
    return sameOrder(column.order, this.results.watch.order) || (this.chosen[column.id] ?? this.isTelling(column));
  }

  private isTelling(column: Column): boolean {
    const { watch, stats, answer } = this.results;
    switch (column.kind) {
      case "expected":
        return watch.filter === "wrong" || (!!stats?.score?.wrong && !blamelessFilters.includes(watch.filter));
      case "change":
        return changeFilters.includes(watch.filter);
      case "trees":
        return !!this.counts?.ambiguous && !answer?.fields.some(({ name }) => name === "guess"); // beside a catch-all, every row has many
      case "confidence":
        return watch.order?.by === "doubt";
      case "matches":
        return false;
    }
    return !this.isEmpty(column);
  }

  /** Shows or hides some columns. */
  choose(columns: Column[], shown: boolean): void {
    for (const { id } of columns) this.chosen[id] = shown;
    if (!shown && columns.some(({ order }) => sameOrder(order, this.results.watch.order))) this.results.choose({ order: undefined });
    this.save();
  }

  /** Forgets the user's choices. */
  reset(): void {
    this.chosen = {};
    this.save();
  }

  private save(): void {
    const lines = Object.entries(this.chosen).map(([id, shown]) => (shown ? "+" : "-") + id);
    remember(this.preference, lines.join("\n"));
    this.emit("change", undefined);
  }
}
