// The rows in view, the selected one, and the counts over all of them.
//
// Invariant: this class alone changes the selection, which is a row of the list
// that the table shows, or none. A command never acts on a row that a filter hides.

import { Emitter } from "../../lib/emitter";
import type { DataName, Row, Rows, Stats, Watch } from "../../lib/messages";
import type { Samples, SamplesChange } from "../sync/samples";
import type { Socket } from "../sync/socket";

interface ResultEvents {
  /** Rows have arrived, or the selection has moved. */
  rows: void;
  /** The list is another: other data, or another filter. */
  list: void;
  /** The selected row is at this position, and should be in view. */
  reveal: number;
  stats: Stats | null;
}

export type Choice = Pick<Watch, "data" | "filter" | "error" | "search" | "value" | "group" | "order"> & {
  /** What the counts line calls the group. */
  groupLabel: string;
};

/** All rows, in the file's order. */
export const unfiltered = { filter: "all", error: undefined, search: "", value: undefined, group: "", order: undefined } as const;

const none = -1;

/** Whether a choice only lets more rows in. */
function widens(before: Watch, after: Watch): boolean {
  return (
    before.search.includes(after.search) &&
    (after.filter === "all" || after.filter === before.filter) &&
    (!after.error || after.error === before.error) &&
    (!after.value || after.value === before.value) &&
    (!after.group || after.group === before.group) &&
    (!after.order || after.order === before.order)
  );
}

export class Results extends Emitter<ResultEvents> {
  private readonly state: Watch = { serial: 1, data: "samples", ...unfiltered, offset: 0, count: 0, selected: none };
  readonly watch: Readonly<Watch> = this.state;
  /** The last answer, which may be for an earlier list until `fresh`. */
  answer: Rows | null = null;
  stats: Stats | null = null;
  /** Which of the selected row's matches the user picked. */
  match = 0;
  /** A position to select once its row has arrived. */
  private wanted: number | null = 0;
  /** Where the selected row is in the list, or where it was. */
  private place = 0;
  /** Another list was chosen, and has not arrived: whether it opens at the selected row, at its top, or with its first row selected. */
  private chosen: "selected" | "top" | "first" | null = null;
  /** The row that was selected last, which comes back after a list without rows. */
  private last: number | null = null;
  groupLabel = "";

  constructor(
    private readonly socket: Socket,
    private readonly samples: Samples,
  ) {
    super();
    socket.on("open", () => {
      this.sendSamples();
      if (this.watch.group) this.choose({ group: "" }); // only the last connection knew its rows
    });
    socket.on("rows", (rows) => this.receive(rows));
    socket.on("stats", (stats) => {
      if (stats.data !== this.watch.data) return;
      this.stats = stats;
      this.emit("stats", stats);
    });
    samples.on("change", (change) => {
      if (this.watch.data === "samples") this.follow(change);
      this.sendSamples();
      this.emit("rows", undefined);
    });
  }

  get fresh(): boolean {
    return this.answer?.serial === this.watch.serial;
  }

  get filtered(): boolean {
    const { filter, search, value, group } = this.watch;
    return filter !== "all" || search !== "" || value !== undefined || group !== "";
  }

  /** All samples are listed in their own order, so the page knows the rows without the server. */
  get local(): boolean {
    return this.watch.data === "samples" && !this.filtered && !this.watch.order;
  }

  get total(): number {
    return this.local ? this.samples.texts.length : (this.answer?.total ?? 0);
  }

  get columns(): string[] {
    return this.answer?.columns ?? [];
  }

  /** The selected row's index in the data. It is null while a row that was asked for is on its way. */
  get index(): number | null {
    return this.wanted === null && this.watch.selected !== none ? this.watch.selected : null;
  }

  /** Where the selected row is in the list. */
  get position(): number | null {
    return this.wanted ?? (this.index === null ? null : this.place);
  }

  /** The position that the arrow keys start from. */
  get origin(): number {
    return this.wanted ?? this.place;
  }

  /** The selected row, once its result has arrived. */
  get selected(): Row | null {
    const row = this.answer?.selected;
    return this.fresh && row?.index === this.watch.selected ? row : null;
  }

  /** The selected row, as far as it is known. */
  get current(): Row | null {
    return this.index === null ? null : (this.selected ?? this.rowAt(this.place) ?? null);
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
    return row.clipped ? this.socket.request("text", { index: row.index }) : row.text;
  }

  /** Shows other data, or filters or sorts it otherwise. */
  choose(choice: Partial<Choice>): void {
    this.open(choice);
  }

  /** Shows all rows of some data, and selects one by its index. */
  reveal(data: DataName, index: number): void {
    this.open({ data, ...unfiltered }, index);
  }

  /** Selects a row by its index, if the list has it. */
  seek(index: number): void {
    this.open({}, index);
  }

  /** Narrows the table to the rows that use a line of the grammar, as the counts number it. */
  async showLine(line: number, groupLabel: string): Promise<void> {
    const group = await this.socket.request("line", { line, revision: this.stats?.revision ?? 0 });
    this.choose({ ...unfiltered, group, groupLabel });
  }

  private open({ groupLabel, ...choice }: Partial<Choice>, index?: number): void {
    if (choice.data && choice.data !== this.watch.data) this.clear();
    const before = { ...this.watch };
    const sought = index ?? this.index ?? this.last;
    if (sought === null || sought !== this.index) this.wanted = 0; // unless the list turns out to have that row
    Object.assign(this.state, choice, { serial: before.serial + 1, offset: 0, selected: sought ?? none });
    if (this.watch.filter !== "wrong") this.state.error = undefined;
    this.groupLabel = groupLabel ?? this.groupLabel;
    const sorted = this.watch.order && this.watch.order !== before.order;
    this.chosen = sorted ? "first" : widens(before, this.watch) ? "selected" : "top";
    if (this.local) {
      this.wanted = sought ?? 0;
      this.chosen = null;
      this.settle();
    }
    this.emit("list", undefined);
    this.send();
    this.emit("stats", this.stats);
    this.emit("rows", undefined);
    if (this.local && this.index !== null) this.emit("reveal", this.place);
  }

  /** Starts afresh, because the data has been replaced. */
  forget(): void {
    this.clear();
    this.choose({});
  }

  /** Says which positions are in view. */
  show(offset: number, count: number): void {
    if (offset === this.watch.offset && count === this.watch.count) return;
    Object.assign(this.state, { offset, count });
    this.send();
  }

  select(position: number, match = 0): void {
    const before = this.watch.selected;
    this.wanted = position;
    this.match = match;
    this.chosen &&= "top";
    this.settle();
    if (this.watch.selected !== before) this.send();
    this.emit("rows", undefined);
  }

  /** Selects the wanted position, or the last if the list is shorter, once its row is known. */
  private settle(): void {
    if (this.wanted === null) return;
    const position = Math.max(0, Math.min(this.wanted, this.total - 1));
    const row = this.total > 0 ? this.rowAt(position) : undefined;
    this.state.selected = row?.index ?? none;
    if (row) Object.assign(this, { wanted: null, place: position, last: row.index });
  }

  /** Takes a change of the samples into the list and the selection, without waiting for the server. */
  private follow({ move, remote }: SamplesChange): void {
    this.state.serial++;
    const old = this.answer;
    if (old && !this.local) {
      const rows = old.rows.flatMap((row) => {
        const index = move(row.index);
        return index === null ? [] : { ...row, index };
      });
      this.answer = { ...old, rows, total: old.total - (old.rows.length - rows.length) };
    }
    const { index } = this;
    this.last = this.last === null ? null : move(this.last);
    const moved = index === null ? null : move(index);
    this.state.selected = moved ?? none;
    if (moved !== null) this.place = this.local ? moved : (this.positionOf(moved) ?? this.place);
    // After somebody else's deletion nothing is selected, since the user's next key was meant for that row.
    else if (index !== null && !remote) this.wanted = this.place;
    this.settle();
  }

  private positionOf(index: number): number | null {
    const at = this.answer?.rows.findIndex((row) => row.index === index) ?? -1;
    return this.answer && at >= 0 ? this.answer.offset + at : null;
  }

  private clear(): void {
    Object.assign(this.state, unfiltered, { selected: none });
    this.answer = this.stats = this.last = null;
  }

  private receive(rows: Rows): void {
    if (rows.serial !== this.watch.serial) return;
    const { chosen } = this;
    this.answer = rows;
    if (!rows.sorting) this.chosen = null;
    const { selected, offset, count } = this.watch;
    const position = rows.selected?.index === selected ? rows.position : (this.positionOf(selected) ?? none);
    if (chosen === "first") {
      this.wanted = 0;
    } else if (position !== none && (this.index !== null || chosen === "selected")) {
      Object.assign(this, { wanted: null, place: position, last: selected });
    } else if (this.index !== null && !this.local) {
      const inView = this.place >= offset && this.place < offset + count;
      this.wanted = inView && !chosen ? this.place : offset;
    }
    this.settle();
    if (this.watch.selected !== selected) this.send();
    this.emit("rows", undefined);
    if (chosen === "selected" && this.index !== null) this.emit("reveal", this.place);
  }

  private send(): void {
    this.socket.send("watch", this.watch);
  }

  private sendSamples(): void {
    this.socket.send("samples", { texts: this.samples.texts, watch: this.watch });
  }
}
