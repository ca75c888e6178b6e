// The grammar's text: its editor, and what the server last made of it.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, forceParsing } from "@codemirror/language";
import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension, StateEffect, Transaction } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
  type ViewUpdate,
} from "@codemirror/view";
import { grammarLanguage } from "../../grammar/language";
import { nonce, toast } from "../../lib/dom";
import { Emitter } from "../../lib/emitter";
import type { Compiled, Edit, EditRequest, EditResults, PageConfig, Settings } from "../../lib/messages";
import { count } from "../../lib/text";
import { textMerger } from "../sync/merge";
import { SharedText } from "../sync/shared-text";
import type { Socket } from "../sync/socket";
import { blinkingSelection } from "./blink";
import { Revisions } from "./revisions";

interface GrammarEvents {
  update: ViewUpdate;
  /** The server has compiled the text that is shown, or one on the way to it. */
  compiled: Compiled;
}

/** Alt and an arrow go back and forward, as elsewhere in the browser. */
const editingKeys = defaultKeymap.filter(({ key }) => key !== "Alt-ArrowLeft" && key !== "Alt-ArrowRight");

const reading: Extension = [
  EditorView.cspNonce.of(nonce),
  grammarLanguage,
  lineNumbers(),
  highlightSpecialChars(),
  blinkingSelection,
  highlightActiveLine(),
  highlightSelectionMatches({ minSelectionLength: 2 }),
  bracketMatching(),
  search({ top: true }),
  keymap.of([...searchKeymap, ...editingKeys]),
];

export class Grammar extends Emitter<GrammarEvents> {
  readonly view: EditorView;
  readonly text: SharedText;
  readonly revisions = new Revisions();
  /** The last compilation, and the revision and settings of the last good one. */
  compiled: Compiled | null = null;
  goodRevision = 0;
  settings: Settings | null = null;
  private readonly locked = new Compartment();

  constructor(
    parent: HTMLElement,
    private readonly config: PageConfig,
    private readonly socket: Socket,
  ) {
    super();
    this.view = new EditorView({
      parent,
      // The server compiles while the page is still colouring and laying out the edit.
      dispatchTransactions: (transactions, view) => {
        for (const transaction of transactions) this.announce(transaction);
        view.update(transactions);
      },
      extensions: [
        keymap.of([...closeBracketsKeymap, ...historyKeymap]),
        reading,
        history(),
        closeBrackets(),
        this.locked.of([EditorState.readOnly.of(true), placeholder("Loading…")]),
        EditorState.allowMultipleSelections.of(true),
        EditorState.changeFilter.of((transaction) => this.fits(transaction)),
        EditorView.contentAttributes.of({ "aria-label": "Grammar", tabindex: "0" }),
        EditorView.updateListener.of((update) => this.updated(update)),
      ],
    });
    this.text = new SharedText("source", this.view, textMerger, socket, config.canEdit);
    this.text.on("ready", () => this.connected());
    this.text.on("status", () => this.follow());
    socket.on("compiled", (compiled) => {
      this.compiled = compiled;
      if (compiled.ok) {
        this.revisions.forgetBefore(this.goodRevision); // results of that one may still be on their way
        this.goodRevision = compiled.revision;
        this.settings = compiled.settings;
      }
      this.emit("compiled", compiled);
    });
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  extend(...extensions: Extension[]): void {
    this.view.dispatch({ effects: StateEffect.appendConfig.of(extensions) });
  }

  /** Asks the server's language services about the text as it is now. */
  ask<K extends keyof EditResults>(action: K, body: Omit<EditRequest, "action"> = {}): Promise<EditResults[K]> {
    return this.socket.request("edit", { action, ...body }, { key: `edit ${action}` }) as Promise<EditResults[K]>;
  }

  /** Asks for edits and makes them. It asks again if the text changed meanwhile. */
  async change(action: "format" | "example" | "reject" | "set", body: Omit<EditRequest, "action"> = {}): Promise<Edit[]> {
    for (let attempt = 0; attempt < 5; attempt++) {
      const { doc } = this.view.state;
      const { edits } = await this.ask(action, body);
      if (doc !== this.view.state.doc) continue;
      this.apply(edits, action === "example" || action === "reject");
      return edits;
    }
    throw new Error("The grammar changed meanwhile. Try again.");
  }

  /** Makes edits as one step to undo, and may scroll to the first. */
  apply(edits: Edit[], show = true): void {
    const effects = show && edits.length > 0 ? EditorView.scrollIntoView(edits[0].from, { yMargin: 60 }) : [];
    this.view.dispatch({ changes: edits, effects, userEvent: "edit" });
  }

  /** Selects a stretch of the text, and shows it. */
  goTo(anchor: number, head = anchor): void {
    this.view.dispatch({
      selection: { anchor, head },
      effects: EditorView.scrollIntoView(anchor, { y: "nearest", yMargin: 80 }),
    });
    this.view.focus();
  }

  /** Makes one of CodeMirror's commands a command of the page, which also works while the focus is elsewhere. */
  focusing(command: (view: EditorView) => unknown): () => unknown {
    return () => {
      this.view.focus();
      return command(this.view);
    };
  }

  private connected(): void {
    const hint = placeholder("Write a rule, such as   [Weight] = [Decimal] kg");
    this.view.dispatch({ effects: this.locked.reconfigure(this.config.canEdit ? hint : EditorState.readOnly.of(true)) });
    forceParsing(this.view, this.view.viewport.to); // so that the first paint has its colours
    if (!this.config.canEdit) return;
    this.revisions.add(this.revisions.current + 1, this.view.state.doc, null);
    this.socket.send("source", { revision: this.revisions.current, text: this.source });
  }

  /** The server compiles the saved text for whoever cannot edit, and numbers it by its version. */
  private follow(): void {
    if (this.config.canEdit || this.revisions.current === this.text.confirmedVersion) return;
    this.revisions.add(this.text.confirmedVersion, this.view.state.doc, null);
  }

  private announce({ docChanged, newDoc, changes }: Transaction): void {
    if (!docChanged || !this.config.canEdit) return;
    const revision = this.revisions.current + 1;
    this.revisions.add(revision, newDoc, changes.desc);
    if (this.text.ready) this.socket.send("source", { revision, changes: changes.toJSON() as unknown });
  }

  private updated(update: ViewUpdate): void {
    if (update.docChanged && !this.config.canEdit)
      this.revisions.add(this.text.confirmedVersion, update.state.doc, update.changes.desc);
    for (const transaction of update.transactions) this.text.edited(transaction);
    this.emit("update", update);
  }

  /** Refuses at once what the server would not save. */
  private fits(transaction: Transaction): boolean {
    const { newDoc, startState } = transaction;
    const limit = this.config.maxGrammarBytes;
    if (transaction.annotation(Transaction.remote) || newDoc.length <= startState.doc.length || newDoc.length * 3 <= limit)
      return true;
    // Counting bytes takes a while, so a single key is left for the server to refuse.
    if (newDoc.length <= limit && (newDoc.length - startState.doc.length < 100 || new Blob([newDoc.toString()]).size <= limit))
      return true;
    toast(`That would make the grammar larger than the limit of ${count(limit)} bytes.`, "error");
    return false;
  }
}
