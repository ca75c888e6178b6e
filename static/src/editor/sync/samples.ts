// The samples, as a shared document: each is one line with its line end, in
// which a backslash escapes line ends and itself. So they are saved, merged and
// undone just as the grammar is.

import { history, isolateHistory, redo, undo } from "@codemirror/commands";
import { type ChangeSpec, EditorState, Transaction } from "@codemirror/state";
import { count, toast } from "../../lib/dom";
import { editsBetween } from "./difference";
import { Emitter } from "../shell/emitter";
import { endAfter, samplesMerger } from "./merge-samples";
import { type Holder, SharedText } from "./shared-text";
import type { Socket } from "./socket";

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const meanings: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };
const encode = (text: string) => text.replace(/[\\\n\r]/g, (char) => escapes[char]);
const decode = (line: string) => line.replace(/\\[\\nr]/g, (pair) => meanings[pair]);

/** The samples that a document holds. */
export function samplesIn(doc: string): string[] {
  const lines = doc.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map(decode);
}

export interface SamplesChange {
  /** A sample's new index, or null if it was deleted. */
  move: (index: number) => number | null;
  /** Somebody else made the change. */
  remote: boolean;
}

export class Samples extends Emitter<{ change: SamplesChange; restored: number }> implements Holder {
  state = EditorState.create({ extensions: history() });
  texts: string[] = [];
  /** The index of the sample that is being edited. It follows that sample, which is put back if somebody deletes it. */
  editing: number | null = null;
  readonly text: SharedText;

  constructor(
    private readonly limit: number,
    socket: Socket,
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
      toast(`A grammar holds at most ${count(this.limit)} samples. Load more rows as a corpus.`, "error");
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

  undo(): void {
    undo(this);
  }

  redo(): void {
    redo(this);
  }

  private restore(text: string, index: number): void {
    if (!this.insert([text], index)) return;
    this.emit("restored", (this.editing = index));
    toast("Somebody deleted the sample that you are editing, so it was put back.");
  }

  private change(changes: ChangeSpec): void {
    this.dispatch(this.state.update({ changes }));
  }
}
