// The samples, as a shared document. So they are saved, merged and undone just
// as the grammar is.

import { history, isolateHistory, redo, undo } from "@codemirror/commands";
import { type ChangeSpec, EditorState, Transaction } from "@codemirror/state";
import { Emitter } from "../../lib/emitter";
import { editsBetween } from "./difference";
import { endAfter, samplesMerger } from "./merge-samples";
import { encode, samplesIn } from "./sample-lines";
import { type Holder, SharedText } from "./shared-text";
import type { Connection } from "./socket";

export interface SamplesChange {
  /** A sample's new index, or null if it was deleted. */
  move: (index: number) => number | null;
  /** Somebody else made the change. */
  remote: boolean;
}

interface SamplesEvents {
  change: SamplesChange;
  /** Somebody else deleted the sample that is being edited, and it was put back at this index. */
  restored: number;
  /** Samples were refused, because of this limit. */
  full: number;
}

export class Samples extends Emitter<SamplesEvents> implements Holder {
  state = EditorState.create({ extensions: history() });
  texts: string[] = [];
  /** The index of the sample that is being edited. It follows that sample, which is put back if somebody deletes it. */
  editing: number | null = null;
  readonly text: SharedText;

  constructor(
    private readonly limit: number,
    socket: Connection,
    writable: boolean,
  ) {
    super();
    this.text = new SharedText("samples", this, samplesMerger, socket, writable);
  }

  dispatch = (transaction: Transaction): void => {
    const { texts, editing } = this;
    const { startState, state, changes } = transaction;
    this.state = state;
    if (!transaction.docChanged) return;
    this.texts = samplesIn(state.doc.toString());
    this.text.edited(transaction);
    const indexAt = (position: number) => state.doc.lineAt(position).number - 1;
    const move = (index: number) => {
      const end = index >= 0 && index < texts.length ? endAfter(startState.doc.line(index + 1), changes) : null;
      return end === null ? null : indexAt(end);
    };
    const remote = transaction.annotation(Transaction.remote) ?? false;
    this.editing = editing === null ? null : move(editing);
    this.emit("change", { move, remote });
    if (remote && editing !== null && this.editing === null)
      this.restore(texts[editing], indexAt(changes.mapPos(startState.doc.line(editing + 1).from, -1)));
  };

  /** Adds samples before the one at `index`, and reports whether there was room. */
  insert(texts: string[], index = this.texts.length): boolean {
    if (this.texts.length + texts.length > this.limit) {
      this.emit("full", this.limit);
      return false;
    }
    const { doc } = this.state;
    const insert = texts.map((text) => `${encode(text)}\n`).join("");
    this.change(index < doc.lines ? { from: doc.line(index + 1).from, insert } : { from: doc.length, insert: `\n${insert}` });
    return true;
  }

  set(index: number, text: string): void {
    const line = this.state.doc.line(index + 1);
    this.change(editsBetween(line.text, encode(text), line.from));
  }

  remove(index: number): void {
    const { from, to } = this.state.doc.line(index + 1);
    // A step of its own, or undoing it would also undo what was typed just before.
    const changes = { from, to: Math.min(to + 1, this.state.doc.length) };
    this.dispatch(this.state.update({ changes, annotations: isolateHistory.of("full") }));
  }

  /** Puts one sample in the place of several. */
  replace(index: number, length: number, text: string): void {
    const { doc } = this.state;
    const changes = { from: doc.line(index + 1).from, to: doc.line(index + length).to, insert: encode(text) };
    this.dispatch(this.state.update({ changes, annotations: isolateHistory.of("full") }));
  }

  undo(): void {
    undo(this);
  }

  redo(): void {
    redo(this);
  }

  private restore(text: string, index: number): void {
    if (!this.insert([text], index)) return;
    this.editing = index;
    this.emit("restored", index);
  }

  private change(changes: ChangeSpec): void {
    this.dispatch(this.state.update({ changes }));
  }
}
