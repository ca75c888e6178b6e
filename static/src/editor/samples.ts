// The samples, as a shared document: each is one line with its line end, in
// which a backslash escapes line ends and itself. So they are saved, merged and
// undone just as the grammar is.

import { collab } from "@codemirror/collab";
import { history, isolateHistory, redo, undo } from "@codemirror/commands";
import { type ChangeDesc, type ChangeSpec, EditorState, type Transaction } from "@codemirror/state";
import { count, toast } from "../lib/dom";
import { Emitter } from "./emitter";
import { difference, type Holder } from "./shared-text";

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const meanings: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };
const encode = (text: string) => text.replace(/[\\\n\r]/g, (char) => escapes[char]);
const decode = (line: string) => line.replace(/\\[\\nr]/g, (pair) => meanings[pair]);

/** `change` gives the way from a sample's old index to its new one. */
export class Samples extends Emitter<{ change: (index: number) => number }> implements Holder {
  state = EditorState.create({ extensions: [collab(), history()] });
  texts: string[] = [];

  constructor(private readonly limit: number) {
    super();
  }

  dispatch = (transaction: Transaction): void => {
    const before = this.state.doc;
    this.state = transaction.state;
    if (!transaction.docChanged) return;
    const lines = [...this.state.doc.iterLines()];
    if (lines.at(-1) === "") lines.pop();
    this.texts = lines.map(decode);
    const changes: ChangeDesc = transaction.changes;
    this.emit("change", (index) => {
      const end = before.line(Math.min(index + 1, before.lines)).to;
      return this.state.doc.lineAt(changes.mapPos(end, 1)).number - 1;
    });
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
    const changes: ChangeSpec[] = [];
    difference(line.text, encode(text)).iterChanges((from, to, _from, _to, insert) =>
      changes.push({ from: line.from + from, to: line.from + to, insert }),
    );
    this.change(changes);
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

  private change(changes: ChangeSpec): void {
    this.dispatch(this.state.update({ changes }));
  }
}
