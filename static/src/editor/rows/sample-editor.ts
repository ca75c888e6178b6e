// Edits a sample in its row, with its matches coloured as one types.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { Decoration, EditorView, keymap, placeholder } from "@codemirror/view";
import { nonce } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import { lineEnd } from "../../lib/text";
import type { Span } from "../../views/host";
import { positionOf } from "../code/revisions";
import type { Page } from "../page";
import { difference } from "../sync/difference";
import type { Paster } from "./paste";
import { unfiltered } from "./results";
import { editInDialog } from "./row-dialog";

/** A longer sample is edited in a dialog. */
const longest = 400;

const external = Annotation.define<true>();
const shown = (text: string) => text.replace(/\r\n?|\n/g, lineEnd);
const meant = (text: string) => text.replaceAll(lineEnd, "\n");

/** What the editor needs of the table that it stands in. */
interface Grid {
  readonly element: HTMLElement;
  readonly paster: Paster;
  go(position: number): void;
  textCell(position: number): HTMLElement | null;
  emit(event: "selection", span: Span | null): void;
}

export class SampleEditor {
  private view: EditorView | null = null;
  /** The sample was added for this edit, and goes again if it stays empty. */
  private fresh = false;
  private readonly marks = new Compartment();

  constructor(
    private readonly page: Page,
    private readonly table: Grid,
  ) {
    page.samples.on("restored", (index) => page.results.local && table.go(index));
  }

  private get index(): number {
    return this.page.samples.editing ?? -1;
  }

  get active(): boolean {
    return this.view !== null;
  }

  /** Adds an empty sample and edits it. */
  add(index = this.page.samples.texts.length): void {
    this.close();
    if (!this.page.samples.insert([""], Math.min(index, this.page.samples.texts.length))) return;
    this.edit(Math.min(index, this.page.samples.texts.length - 1));
    this.fresh = true;
  }

  edit(index: number, at?: { x: number; y: number }): void {
    const { results, samples } = this.page;
    this.close();
    if (!results.local) results.choose({ data: "samples", ...unfiltered });
    this.table.go(index);
    const text = samples.texts[index];
    const parent = this.table.textCell(index);
    if (text === undefined || !parent) return;
    if (text.length > longest) return editInDialog(this.page, index);
    const view = new EditorView({ parent, doc: shown(text), extensions: this.extensions() });
    Object.assign(this, { view, fresh: false });
    samples.editing = index;
    view.dispatch({ selection: { anchor: (at && view.posAtCoords(at)) ?? view.state.doc.length }, scrollIntoView: true });
    view.focus();
    this.update();
  }

  /** Follows the table, and what others do to the sample. */
  update(): void {
    // Later, since the table may be drawn in the middle of this editor's own update.
    if (this.view) queueMicrotask(() => this.follow());
  }

  private follow(): void {
    const { view, index } = this;
    const text = this.page.samples.texts[index];
    const cell = this.table.textCell(index);
    if (!view) return;
    if (text === undefined || !cell || !this.page.results.local) return this.close();
    if (view.dom.parentElement !== cell) {
      cell.append(view.dom);
      view.focus();
    }
    const changes = difference(view.state.doc.toString(), shown(text));
    if (!changes.empty) view.dispatch({ changes, annotations: external.of(true) });
    const row = this.page.results.rowAt(index);
    if (row?.status === "pending") return;
    const { doc } = view.state;
    const mark = (name: string, start: number, end: number) =>
      start < end && start < doc.length
        ? [Decoration.mark({ class: name }).range(positionOf(doc, 1, start + 1), positionOf(doc, 1, end + 1))]
        : [];
    const ranges = (row?.matches ?? []).flatMap((m) => [
      ...mark("mark", m.start, m.end),
      ...(m.captures ?? []).flatMap((c) => mark(hueOf(c.column), c.start, c.end)),
    ]);
    const set = Decoration.set(
      ranges.filter(({ from, to }) => from < to),
      true,
    );
    view.dispatch({
      effects: this.marks.reconfigure(EditorView.decorations.of((v) => (v.state.doc === doc ? set : Decoration.none))),
    });
  }

  private close(): void {
    const { view, index, fresh } = this;
    if (!view) return;
    this.view = this.page.samples.editing = null;
    if (view.hasFocus) this.table.element.focus();
    view.destroy();
    if (fresh && this.page.samples.texts[index] === "") this.page.samples.remove(index);
  }

  private extensions() {
    const { samples } = this.page;
    const leave = (step: number) => () => {
      const dropped = this.fresh && samples.texts[this.index] === "";
      const to = this.index + (dropped ? Math.min(step, 0) : step);
      this.close();
      this.table.go(to);
      return true;
    };
    const next = () => {
      if (!this.fresh || samples.texts[this.index] === "") return leave(0)();
      this.add(this.index + 1);
      return true;
    };
    return [
      EditorView.cspNonce.of(nonce),
      EditorView.contentAttributes.of({ "aria-label": "Sample" }),
      placeholder("Type or paste a text"),
      history(),
      this.marks.of([]),
      keymap.of([
        { key: "Enter", run: next },
        { key: "Shift-Enter", run: (view) => (view.dispatch(view.state.replaceSelection(lineEnd)), true) },
        { key: "Escape", run: leave(0) },
        { key: "ArrowUp", run: leave(-1) },
        { key: "ArrowDown", run: leave(1) },
        ...defaultKeymap,
        ...historyKeymap,
      ]),
      EditorState.transactionFilter.of((transaction) => (transaction.newDoc.lines > 1 ? [] : transaction)),
      EditorView.clipboardInputFilter.of((text, { doc, selection: { main } }) => {
        const [before, after] = [doc.sliceString(0, main.from), doc.sliceString(main.to)].map(meant);
        return shown(this.table.paster.within(this.index, before, text, after));
      }),
      EditorView.domEventHandlers({
        blur: (_, view) =>
          void setTimeout(() => this.view === view && document.activeElement !== view.contentDOM && this.close()),
      }),
      EditorView.updateListener.of(({ state, docChanged, selectionSet, transactions }) => {
        if (docChanged && !transactions.some((t) => t.annotation(external)))
          samples.set(this.index, meant(state.doc.toString()));
        const { from, to, empty } = state.selection.main;
        const pointsTo = (position: number) => [...state.sliceDoc(0, position)].length;
        if (selectionSet) this.table.emit("selection", empty ? null : { start: pointsTo(from), end: pointsTo(to) });
      }),
    ];
  }
}
