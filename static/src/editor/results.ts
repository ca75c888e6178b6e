// The rows in view, the selected one, and the counts over all of them.

import { Emitter } from "./emitter";
import type { Row, Rows, Stats, Watch } from "./protocol";
import type { Samples } from "./samples";
import type { Socket } from "./socket";

interface ResultEvents {
  /** Rows have arrived, or the selection has moved. */
  rows: void;
  /** The list is another: other data, or another filter. */
  list: void;
  stats: Stats | null;
}

export type Choice = Pick<Watch, "data" | "filter" | "search" | "value" | "group">;

export const unfiltered = { filter: "all", search: "", value: null, group: 0 } as const;

export class Results extends Emitter<ResultEvents> {
  readonly watch: Watch = { serial: 1, data: "samples", ...unfiltered, offset: 0, count: 0, selected: 0 };
  /** The last answer, which may be for an earlier list until `fresh`. */
  answer: Rows | null = null;
  stats: Stats | null = null;
  /** Which of the selected row's matches the user picked. */
  match = 0;
  /** A position to select once its row has arrived. */
  private wanted: number | null = null;
  /** The first row is selected if the new list does not show the selected one. */
  private reselect = false;

  constructor(
    private readonly socket: Socket,
    private readonly samples: Samples,
  ) {
    super();
    socket.on("open", () => this.sendSamples());
    socket.on("rows", (rows) => this.receive(rows));
    socket.on("stats", (stats) => {
      if (stats.data === this.watch.data) this.emit("stats", (this.stats = stats));
    });
    samples.on("change", (move) => {
      if (this.watch.data === "samples") {
        const moved = this.answer ? move(this.watch.selected) : 0;
        this.watch.selected = Math.max(0, Math.min(moved, samples.texts.length - 1));
        this.watch.serial++;
      }
      this.sendSamples();
      this.emit("rows", undefined);
    });
  }

  get fresh(): boolean {
    return this.answer?.serial === this.watch.serial;
  }

  get filtered(): boolean {
    const { filter, search, value, group } = this.watch;
    return filter !== "all" || search !== "" || value !== null || group !== 0;
  }

  /** All samples are listed, so the page knows the rows without the server. */
  private get local(): boolean {
    return this.watch.data === "samples" && !this.filtered;
  }

  get total(): number {
    return this.local ? this.samples.texts.length : (this.answer?.total ?? 0);
  }

  get columns(): string[] {
    return this.answer?.columns ?? [];
  }

  /** The selected row, once its result has arrived. */
  get selected(): Row | null {
    const row = this.answer?.selected;
    return this.fresh && row?.index === this.watch.selected ? row : null;
  }

  /** Where the selected row is in the list, if that is known. */
  get position(): number | null {
    if (this.wanted !== null || this.local) return this.wanted ?? this.watch.selected;
    const at = this.answer?.rows.findIndex((row) => row.index === this.watch.selected) ?? -1;
    return this.answer && at >= 0 ? this.answer.offset + at : null;
  }

  rowAt(position: number): Row | undefined {
    const row = this.answer?.rows[position - this.answer.offset];
    const text = this.samples.texts[position];
    if (!this.local || text === undefined) return row;
    const current = row?.index === position && (row.clipped ? this.fresh : row.text === text);
    return current ? row : { index: position, text: text.slice(0, 400), status: "pending" };
  }

  /** A row's whole text. */
  async textOf(row: Row): Promise<string> {
    if (this.watch.data === "samples") return this.samples.texts[row.index] ?? "";
    return row.clipped ? this.socket.request<string>("text", { index: row.index }) : row.text;
  }

  /** Shows other data, or filters it otherwise. */
  choose(choice: Partial<Choice>): void {
    if (choice.data && choice.data !== this.watch.data) this.clear();
    Object.assign(this.watch, choice, { serial: this.watch.serial + 1, offset: 0 });
    this.wanted = null;
    this.reselect = true;
    this.emit("list", undefined);
    this.send();
    this.emit("stats", this.stats);
    this.emit("rows", undefined);
  }

  /** Starts afresh, because the data has been replaced. */
  forget(): void {
    this.clear();
    this.choose({});
  }

  /** Says which positions are in view. */
  show(offset: number, count: number): void {
    if (offset === this.watch.offset && count === this.watch.count) return;
    Object.assign(this.watch, { offset, count });
    this.send();
  }

  select(position: number, match = 0): void {
    const row = this.rowAt(position);
    this.wanted = row ? null : position;
    this.reselect = false;
    this.match = match;
    if (row && row.index !== this.watch.selected) {
      this.watch.selected = row.index;
      this.send();
    }
    this.emit("rows", undefined);
  }

  private clear(): void {
    Object.assign(this.watch, unfiltered, { selected: 0 });
    this.answer = this.stats = null;
  }

  private receive(rows: Rows): void {
    if (rows.serial !== this.watch.serial) return;
    this.answer = rows;
    if (this.wanted !== null && this.rowAt(this.wanted)) this.select(this.wanted);
    else if (this.reselect && rows.total > 0) this.select(this.position ?? 0);
    else this.emit("rows", undefined);
  }

  private send(): void {
    this.socket.send("watch", this.watch);
  }

  private sendSamples(): void {
    this.socket.send("samples", { texts: this.samples.texts, watch: this.watch });
  }
}
