// A row's text, in which parts are chosen by pointer or keyboard and given fields.

import { fill, h, toast } from "../../lib/dom";
import { Emitter } from "../../lib/emitter";
import type { LabelSpan } from "../../lib/messages";
import { oneLine } from "../../lib/text";
import type { Span } from "../../views/host";
import { trimSpan } from "../rows/label-dialogs";
import { rangeOf, selectedSpan } from "../rows/marks";
import { around, overlap, withMark, wordsOf } from "./spans";

/** So many fields have a digit as their key. */
const keyed = 9;

export class Marker extends Emitter<{ change: void; save: void }> {
  private readonly box = h("div", { class: "marked-text", tabindex: 0, role: "group", "aria-label": "The row to mark", "aria-describedby": "marking-hint", "data-offset": 0 });
  private readonly buttons = h("span", { class: "field-buttons" });
  private readonly known = h("datalist", { id: "marking-fields" });
  private readonly name = h("input", { class: "small mono", list: this.known.id, placeholder: "New field", "aria-label": "New field", autocomplete: "off", spellcheck: "false", maxlength: 60 });
  private readonly hint = h("p", { id: "marking-hint", class: "muted", "aria-live": "polite" });
  private readonly remove = h("button", { class: "btn ghost small", type: "button", onclick: () => this.mark() }, "Unmark", h("kbd", null, "Del"));
  private readonly add = h("button", { class: "btn small" }, "Add");
  readonly element = h("div", { class: "marker" }, this.box, h("form", { onsubmit: (event) => this.submit(event) }, this.buttons, this.name, this.known, this.add, this.remove), this.hint);

  marks: LabelSpan[] = [];
  /** In the order in which the page met them, so that their keys hold still. */
  fields: string[] = [];
  private chars: string[] = [];
  private words: Span[] = [];
  private earlier: LabelSpan[][] = [];
  private chosen: Span | null = null;
  /** The part that the arrow keys move from. */
  private cursor: Span | null = null;
  private byLetters = false;
  /** The words under the pointer where it was pressed, and where it has been dragged to. */
  private ends: (Span | undefined)[] = [];
  /** A name was typed with nothing chosen, so the next Enter is not meant to save. */
  private strayName = false;

  constructor(private readonly hueOf: (field: string) => string) {
    super();
    this.name.pattern = String.raw`\s*[\p{L}_][\p{L}\p{N}_\- ]*`;
    this.name.title = "A name starts with a letter, and may have digits, _ and -.";
    document.addEventListener("pointerdown", ({ altKey, target }) => Object.assign(this, { byLetters: altKey, ends: [this.wordAt(target)] }));
    document.addEventListener("pointercancel", () => (this.ends = []));
    document.addEventListener("pointermove", ({ buttons, target }) => {
      if (buttons !== 1) return;
      this.ends[1] = this.wordAt(target);
      this.chooseDragged();
    });
    this.box.addEventListener("click", (event) => this.click(event));
    this.box.addEventListener("keydown", (event) => this.press(event) && event.preventDefault());
    this.name.addEventListener("keydown", ({ key }) => key === "Escape" && this.focus());
    this.name.addEventListener("input", () => (this.add.hidden = this.name.value === ""));
    document.addEventListener("selectionchange", () => this.chooseDragged());
  }

  /** Whether the user has begun on this row. */
  get touched(): boolean {
    return this.earlier.length > 0 || this.chosen !== null;
  }

  show(text: string, marks: LabelSpan[], fields: string[]): void {
    const all = new Set([...fields, ...marks.map(({ label }) => label)]);
    this.fields = [...new Set([...this.fields.filter((field) => all.has(field)), ...all])];
    Object.assign(this, { marks, chars: [...text], words: wordsOf(text), earlier: [], cursor: null });
    this.draw();
  }

  focus(): void {
    this.box.focus({ preventScroll: true });
  }

  private draw(): void {
    const pieces = (from: number, to: number) => {
      const inside = this.words.filter((word) => overlap(word, { start: from, end: to }));
      const nodes = inside.flatMap((word) => {
        const [gap, start] = [from, Math.max(from, word.start)];
        from = Math.min(to, word.end);
        return [this.chars.slice(gap, start).join(""), h("span", { "data-start": start }, this.chars.slice(start, from).join(""))];
      });
      return [...nodes, this.chars.slice(from, to).join("")];
    };
    const marked = this.marks.flatMap(({ label, start, end }, i) => [
      ...pieces(this.marks[i - 1]?.end ?? 0, start),
      h("mark", { class: this.hueOf(label), "data-field": label, "data-start": start }, ...pieces(start, end)),
    ]);
    fill(this.box, ...marked, ...pieces(this.marks.at(-1)?.end ?? 0, this.chars.length));
    const button = (field: string, i: number) =>
      h("button", { class: `btn small ${this.hueOf(field)}`, type: "button", onclick: () => this.mark(field) }, field, i < keyed && h("kbd", null, i + 1));
    fill(this.buttons, ...this.fields.map(button));
    fill(this.known, ...this.fields.map((value) => h("option", { value })));
    this.name.value = "";
    this.add.hidden = true;
    this.choose(null);
  }

  private choose(span: Span | null): void {
    this.chosen = span;
    this.strayName = false;
    this.cursor = span ?? this.cursor;
    CSS.highlights.set("chosen", span ? new Highlight(rangeOf(this.box, span)) : new Highlight());
    for (const control of [...this.buttons.children, this.name]) control.toggleAttribute("disabled", !span);
    this.remove.hidden = !span || !this.marks.some((mark) => overlap(mark, span));
    const text = span && oneLine(this.chars.slice(span.start, Math.min(span.end, span.start + 60)).join(""));
    this.hint.textContent =
      text === null
        ? "Click a word or drag over several, or use ← → and Shift."
        : `What is “${text}”? ${this.fields.length > 0 ? "Pick its field, or type a new one." : "Type a name for its field, and press Enter."}`;
  }

  private wordAt(target: EventTarget | null): Span | undefined {
    const start = target instanceof HTMLSpanElement && this.box.contains(target) ? Number(target.dataset.start) : NaN;
    return this.words.find((word) => overlap(word, { start, end: start + 1 }));
  }

  /** Returns whether there is a drag. The browser's selection lacks a letter that the pointer has only half covered. */
  private chooseDragged(): boolean {
    const [span, [from, to]] = [selectedSpan(this.box), this.ends];
    if (!span && !(from && to && from !== to)) return false;
    const parts = [span, from, to].filter((part) => part != null);
    this.choose(this.byLetters ? span && trimSpan(this.chars.join(""), span) : around(this.words.filter((word) => parts.some((part) => overlap(word, part)))));
    return true;
  }

  /** A click chooses a mark or else a word, and with Shift adds it to what is chosen. */
  private click({ target, shiftKey }: MouseEvent): void {
    if (!this.chooseDragged()) {
      const start = Number((target as HTMLElement).dataset.start);
      const hit = [...(shiftKey ? [] : this.marks), ...this.words].find((span) => overlap(span, { start, end: start + 1 }));
      this.choose(hit ? around([hit, shiftKey && this.chosen ? this.chosen : hit]) : null);
    }
    this.ends = [];
    getSelection()?.removeAllRanges();
    if (this.chosen && this.fields.length === 0) this.name.focus();
  }

  /** Without Shift an arrow goes to the next mark or word. With it, the end moves by a word. */
  private move(forward: boolean, extend: boolean): void {
    const { chosen, cursor, words } = this;
    if (extend && chosen) {
      const last = forward ? words.find(({ end }) => end > chosen.end) : words.findLast(({ end }) => end < chosen.end && end > chosen.start);
      return this.choose({ start: chosen.start, end: (last ?? chosen).end });
    }
    const word = forward ? words.find(({ start }) => start >= (cursor?.end ?? 0)) : words.findLast(({ end }) => end <= (cursor?.start ?? Infinity));
    if (word) this.choose(this.marks.find((mark) => overlap(mark, word)) ?? word);
  }

  /** Returns whether the key was taken. */
  private press({ key, shiftKey, ctrlKey, metaKey, altKey, repeat }: KeyboardEvent): boolean {
    const field = /^[1-9]$/.test(key) && this.fields[Number(key) - 1];
    if ((ctrlKey || metaKey) && key === "z") this.undo();
    else if (ctrlKey || metaKey || altKey) return false;
    else if (key === "ArrowRight" || key === "ArrowLeft") this.move(key === "ArrowRight", shiftKey);
    else if (key === "Delete" || key === "Backspace") this.mark();
    else if (key === "Escape") this.choose(null);
    else if (key === "Enter" && this.strayName) {
      this.strayName = false;
      toast("Nothing is saved. Choose the words first, then type the name of their field.", "error");
    } else if (key === "Enter") void (repeat || this.emit("save", undefined));
    else if (field) this.mark(field);
    else {
      if (!/^\p{L}$/u.test(key)) return false;
      this.strayName = !this.chosen;
      this.name.focus(); // which then gets the letter
      return false;
    }
    return true;
  }

  private submit(event: Event): void {
    event.preventDefault();
    const typed = this.name.value.trim().replace(/\s+/g, "_");
    if (typed) this.mark(this.fields.find((field) => field.toLowerCase() === typed.toLowerCase()) ?? typed);
  }

  /** Without a field, it unmarks. */
  private mark(field?: string): void {
    if (!this.chosen) return;
    if (field && !this.fields.includes(field)) this.fields.push(field);
    this.earlier.push(this.marks);
    this.change(withMark(this.marks, this.chars, this.chosen, field));
  }

  private undo(): void {
    this.change(this.earlier.pop() ?? this.marks);
  }

  private change(marks: LabelSpan[]): void {
    this.marks = marks;
    this.draw();
    this.focus();
    this.emit("change", undefined);
  }
}
