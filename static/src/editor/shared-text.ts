// Keeps one document in step with the server and with everybody else.
//
// The server takes a push only at its current version, and answers only after
// the commit. So whatever is unconfirmed here is exactly what is not saved, and
// anybody else's update tells that the push under way came too late. After a
// gap (a reconnection, or a draft replaced as a whole) the server sends the
// whole text, and its difference from the last confirmed text is taken as one
// more update by somebody else.

import { receiveUpdates, sendableUpdates } from "@codemirror/collab";
import { presentableDiff } from "@codemirror/merge";
import { ChangeSet, type EditorState, Text, type Transaction } from "@codemirror/state";
import { Emitter } from "./emitter";
import type { DocumentName } from "./protocol";
import type { Socket } from "./socket";

const retryPause = 3_000;

/** An editor view, or anything else that holds a state with the collab extension. */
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

/** The changes that turn one text into another, word by word. */
export function difference(from: string, to: string): ChangeSet {
  if (from === "" || from === to) return ChangeSet.of(from === to ? [] : { from: 0, insert: to }, from.length);
  const changes = presentableDiff(from, to, { scanLimit: 5000, timeout: 1000 });
  return ChangeSet.of(
    changes.map((c) => ({ from: c.fromA, to: c.toA, insert: to.slice(c.fromB, c.toB) })),
    from.length,
  );
}

export class SharedText extends Emitter<{ status: void; ready: void }> {
  /** Whether the text has arrived on the present connection. */
  ready = false;
  /** Why the last push was not saved. */
  error = "";
  private version = 0;
  private base = Text.empty;
  private seq = 0;
  /** How many unconfirmed updates the push under way holds. */
  private pushed = 0;
  private timer = 0;

  constructor(
    readonly name: DocumentName,
    private readonly holder: Holder,
    private readonly socket: Socket,
    private readonly writable: boolean,
  ) {
    super();
    socket.on("close", () => (this.ready = false));
    socket.on("reset", ({ doc, version, text, seq }) => {
      if (doc !== name) return;
      if (seq === this.seq) this.confirm();
      this.receive(difference(this.base.toString(), text), version);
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
      this.pushed = 0;
      this.error = error;
      this.changed();
    });
  }

  get saved(): boolean {
    return !this.writable || sendableUpdates(this.holder.state).length === 0;
  }

  /** The time before a push. Each save writes the whole text, so a long one is saved less often. */
  get pause(): number {
    return Math.min(1000, 20 + this.base.length / 2000);
  }

  /** The server's number for the last confirmed text. */
  get confirmedVersion(): number {
    return this.version;
  }

  /** What lies between the last confirmed text and the one shown. */
  get unconfirmed(): ChangeSet {
    return this.compose(0, Infinity, this.base.length);
  }

  /** To be called after each change of the holder's text. */
  changed(): void {
    this.emit("status", undefined);
    if (this.timer || this.saved) return;
    this.timer = window.setTimeout(() => this.push(), this.error ? retryPause : this.pause);
  }

  /** What must be kept if the page closes now. */
  unsaved(): Unsaved | null {
    if (this.saved) return null;
    const pushed = this.compose(0, this.pushed, this.base.length);
    const rest = this.compose(this.pushed, Infinity, pushed.newLength);
    return { base: this.base.toString(), seq: this.seq, pushed: pushed.toJSON(), rest: rest.toJSON() };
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
    this.holder.dispatch(state.update({ changes: changes.map(difference(base.toString(), state.doc.toString())) }));
  }

  private push(): void {
    this.timer = 0;
    if (!this.ready || this.pushed > 0 || this.saved) return;
    this.pushed = sendableUpdates(this.holder.state).length;
    this.seq++;
    this.emit("status", undefined);
    this.socket.send("push", {
      doc: this.name,
      version: this.version,
      seq: this.seq,
      changes: this.unconfirmed.toJSON() as unknown,
    });
  }

  private compose(from: number, to: number, length: number): ChangeSet {
    return sendableUpdates(this.holder.state)
      .slice(from, to)
      .reduce((all, update) => all.compose(update.changes), ChangeSet.empty(length));
  }

  private confirm(): void {
    if (this.pushed === 0) return;
    const own = sendableUpdates(this.holder.state).slice(0, this.pushed);
    this.base = this.compose(0, this.pushed, this.base.length).apply(this.base);
    this.pushed = 0;
    this.error = "";
    this.holder.dispatch(receiveUpdates(this.holder.state, own));
  }

  private receive(changes: ChangeSet, version: number): void {
    this.version = version;
    this.pushed = 0;
    this.base = changes.apply(this.base);
    if (!changes.empty) this.holder.dispatch(receiveUpdates(this.holder.state, [{ clientID: "server", changes }]));
    this.changed();
  }
}
