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
  /** It holds the root's value, and so also says how that has changed. */
  main?: boolean;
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
  /** In some row, the root's capture holds more than the result does. */
  private rootNests = false;
  private readonly preference: string;

  constructor(
    private readonly results: Results,
    grammarKey: string,
    private readonly root: () => string | undefined,
  ) {
    super();
    this.preference = `columns.${grammarKey}`;
    for (const line of recall(this.preference)?.split("\n") ?? []) if (line) this.chosen[line.slice(1)] = line.startsWith("+");
    results.on("stats", (stats) => {
      if (stats === this.counts || (stats && (!stats.settled || stats.matched === 0) && this.counts)) return;
      this.counts = stats;
      this.filled = new Set(stats?.filled);
      this.rootNests = false;
      this.emit("change", undefined);
    });
  }

  get all(): Column[] {
    const { columns: captures, watch, stats } = this.results;
    const main = this.rootNests ? -1 : captures.indexOf(this.root() ?? "");
    return [
      ...(watch.data === "corpus" && stats?.score ? [{ ...builtIn("expected", "Expected"), error: watch.error }] : []),
      builtIn("change", "Change"),
      builtIn("confidence", "Confidence", { by: "confidence" }),
      builtIn("matches", "Matches", { by: "matches", descending: true }),
      ...captures.map((title, cell): Column => ({ id: `[${title}]`, kind: "capture", title, cell, order: { by: "column", column: title }, main: cell === main })),
      { ...builtIn("result", "Result", { by: "column" }, captures.length), main: main < 0 },
      builtIn("trees", "Trees", { by: "trees", descending: true }),
    ];
  }

  /** The filter picks rows for how they differ from their labels, or from the baseline. */
  get comparing(): boolean {
    return ["wrong", ...changeFilters].includes(this.results.watch.filter);
  }

  /** Takes note of the rows in view, which may be ahead of the counts. */
  notice(rows: (Row | undefined)[]): void {
    const { columns: captures } = this.results;
    const root = captures.indexOf(this.root() ?? "");
    for (const row of rows) {
      if (row?.cells?.length !== captures.length + 1) continue;
      captures.forEach((name, i) => row.cells?.[i] && this.filled.add(name));
      this.rootNests ||= root >= 0 && row.cells[root] !== row.cells.at(-1);
    }
  }

  isEmpty({ kind, title }: Column): boolean {
    return kind === "capture" && !this.filled.has(title);
  }

  shows(column: Column): boolean {
    return sameOrder(column.order, this.results.watch.order) || (this.chosen[column.id] ?? this.isTelling(column));
  }

  private isTelling(column: Column): boolean {
    const { watch, stats } = this.results;
    switch (column.kind) {
      case "expected":
        return watch.filter === "wrong" || (!!stats?.score?.wrong && !blamelessFilters.includes(watch.filter));
      case "change":
        return changeFilters.includes(watch.filter);
      case "trees":
        return !!this.counts?.ambiguous;
      case "confidence":
        return watch.order?.by === "doubt";
      case "matches":
        return false;
      case "result":
        return !!column.main; // or else a capture shows the same
    }
    return !!column.main || !this.isEmpty(column);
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
