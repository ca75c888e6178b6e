// Keeps one document in step with the server and with everybody else.
//
// The server takes a push only at its current version, and answers only after
// the commit. So whatever is unconfirmed here is exactly what is not saved, and
// anybody else's update means that the push under way came too late. After a
// gap (a reconnection, or a draft replaced as a whole) the server sends the
// whole text, which is taken as one more update by somebody else: the edits that
// led to it if the server still knows them, or else its difference from the last
// confirmed text.

import { ChangeSet, type EditorState, Text, Transaction } from "@codemirror/state";
import { Emitter } from "../../lib/emitter";
import type { DocumentName, ServerMessages } from "../../lib/messages";
import type { Merged, Merger } from "./merge";
import type { Connection } from "./socket";

const retryPause = 3_000;

/** An editor view, or anything else that holds a state. It passes its transactions to `edited`. */
export interface Holder {
  readonly state: EditorState;
  dispatch(transaction: Transaction): void;
}

/** Edits that the server may not have, in a form that outlives the page. */
export interface Unsaved {
  base: string;
  /** The push that got no answer, if any, and the edits after it. */
  seq: number;
  pushed: unknown;
  rest: unknown;
}

/** The text that unsaved edits give. */
export function unsavedText({ base, pushed, rest }: Unsaved): string {
  const changes = ChangeSet.fromJSON(pushed).compose(ChangeSet.fromJSON(rest));
  return changes.apply(Text.of(base.split("\n"))).toString();
}

interface SharedTextEvents {
  status: void;
  ready: void;
  /** A merge kept two versions of the same words, which now read like this. */
  clash: string;
}

export class SharedText extends Emitter<SharedTextEvents> {
  /** Whether the text has arrived on the present connection. */
  ready = false;
  /** Why the last push was not saved. */
  error = "";
  private version = 0;
  private base = Text.empty;
  private seq = 0;
  /** The push under way, which applies to `base`, and the edits made since. */
  private pushed: ChangeSet | null = null;
  private rest = ChangeSet.empty(0);
  private timer = 0;

  constructor(
    readonly name: DocumentName,
    private readonly holder: Holder,
    private readonly merger: Merger,
    private readonly socket: Connection,
    private readonly writable: boolean,
  ) {
    super();
    socket.on("close", () => (this.ready = false));
    socket.on("connecting", (query) => query.set(name, String(this.version)));
    socket.on("reset", (reset) => {
      if (reset.doc !== name) return;
      this.receive(this.catchUp(reset), reset.version);
      if (this.ready) return;
      this.ready = true;
      this.emit("ready", undefined);
      this.changed();
    });
    socket.on("update", ({ doc, version, changes }) => {
      if (doc === name) this.receive(ChangeSet.fromJSON(changes), version);
    });
    socket.on("saved", ({ doc, version }) => {
      if (doc !== name) return;
      this.version = version;
      this.confirm();
      this.changed();
    });
    socket.on("refused", ({ doc, seq, error }) => {
      if (doc !== name || seq !== this.seq) return;
      this.withdraw();
      this.error = error;
      this.changed();
    });
  }

  get saved(): boolean {
    return !this.writable || (!this.pushed && this.rest.empty);
  }

  /** The time before a push, in which the rows are painted. Each save writes the whole text, so a long one is saved less often. */
  get pause(): number {
    return Math.min(1000, 50 + this.base.length / 2000);
  }

  /** The server's number for the last confirmed text. */
  get confirmedVersion(): number {
    return this.version;
  }

  /** What lies between the last confirmed text and the one shown. */
  get unconfirmed(): ChangeSet {
    return this.pushed?.compose(this.rest) ?? this.rest;
  }

  /** To be called with each of the holder's transactions. */
  edited(transaction: Transaction): void {
    if (!transaction.docChanged || transaction.annotation(Transaction.remote)) return;
    this.rest = this.rest.compose(transaction.changes);
    this.changed();
  }

  /** What must be kept if the page closes now. */
  unsaved(): Unsaved | null {
    if (this.saved) return null;
    const pushed = this.pushed ?? ChangeSet.empty(this.base.length);
    return { base: this.base.toString(), seq: this.seq, pushed: pushed.toJSON(), rest: this.rest.toJSON() };
  }

  /** Merges in what an earlier page left, of whose pushes the server has those up to `seq`. */
  adopt(left: Unsaved, seq: number): void {
    let base = Text.of(left.base.split("\n"));
    let changes = ChangeSet.fromJSON(left.rest);
    const pushed = ChangeSet.fromJSON(left.pushed);
    if (seq > left.seq) return; // a later push, which held all of this, was saved
    if (seq === left.seq) base = pushed.apply(base);
    else changes = pushed.compose(changes);
    const { state } = this.holder;
    const { mine } = this.merge(base, changes, this.merger.difference(base.toString(), state.doc.toString()));
    this.holder.dispatch(state.update({ changes: mine }));
  }

  private changed(): void {
    this.emit("status", undefined);
    if (this.timer || this.saved) return;
    this.timer = window.setTimeout(() => this.push(), this.error ? retryPause : this.pause);
  }

  private push(): void {
    this.timer = 0;
    if (!this.ready || this.pushed || this.saved) return;
    this.pushed = this.rest;
    this.rest = ChangeSet.empty(this.pushed.newLength);
    this.seq++;
    this.emit("status", undefined);
    this.socket.send("push", { doc: this.name, version: this.version, seq: this.seq, changes: this.pushed.toJSON() as unknown });
  }

  /** The push under way was saved. */
  private confirm(): void {
    this.base = this.pushed?.apply(this.base) ?? this.base;
    this.pushed = null;
    this.error = "";
  }

  /** The push under way was not saved. */
  private withdraw(): void {
    this.rest = this.unconfirmed;
    this.pushed = null;
  }

  /** Returns what others did during a gap. */
  private catchUp({ text, seq, missed = [] }: ServerMessages["reset"]): ChangeSet {
    const own = this.pushed !== null && seq === this.seq;
    if (own) this.confirm();
    const updates = missed.slice(own ? 1 : 0).map((changes) => ChangeSet.fromJSON(changes));
    const changes = updates.length > 0 ? updates.reduce((all, next) => all.compose(next)) : null;
    // After a library is restored from a backup, a version's number may stand for another text.
    const fits = changes?.length === this.base.length && changes.apply(this.base).toString() === text;
    return fits ? changes : this.merger.difference(this.base.toString(), text);
  }

  private receive(changes: ChangeSet, version: number): void {
    this.withdraw();
    const { mine, theirs } = this.merge(this.base, this.rest, changes);
    Object.assign(this, { version, base: changes.apply(this.base), rest: mine });
    const annotations = [Transaction.remote.of(true), Transaction.addToHistory.of(false)];
    if (!theirs.empty) this.holder.dispatch(this.holder.state.update({ changes: theirs, annotations, filter: false }));
    this.changed();
  }

  private merge(base: Text, mine: ChangeSet, theirs: ChangeSet): Merged {
    if (mine.empty || theirs.empty) return { mine: mine.map(theirs), theirs: theirs.map(mine, true), clashes: [] };
    const merged = this.merger.merge(base, mine, theirs);
    const [clash] = merged.clashes;
    if (clash) this.emit("clash", clash);
    return merged;
  }
}
