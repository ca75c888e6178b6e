// The virtual table of samples or corpus rows. Only the rows and columns in view exist
// in the page, and a row is built again only when what it shows has changed.

import { fill, h } from "../../lib/dom";
import { Emitter } from "../../lib/emitter";
import { hueOf } from "../../lib/hues";
import type { Row } from "../../lib/messages";
import { count } from "../../lib/text";
import type { Highlight as Lit, Span } from "../../views/host";
import { keyLabel } from "../../widgets/commands";
import { icon, type IconName } from "../../widgets/icons";
import { type Page, parsedColumns } from "../page";
import { fillText, headCell, valueCells } from "./cells";
import { Columns } from "./columns";
import { headings } from "./heading";
import { pressed } from "./keys";
import { rangeOf, selectedSpan } from "./marks";
import { Paster } from "./paste";
import { SampleEditor } from "./sample-editor";
import { charWidth, type Layout, Widths } from "./widths";

/** The room in a row's header for the name of its column. */
const sourceWidth = 70;
const rowHeight = 26;
const mostRows = 200;
/** Browsers cannot scroll much further, so a longer list scrolls faster. */
const tallest = 8_000_000;

const rowActions: { command: string; glyph: IconName; label: string }[] = [
  { command: "label.right", glyph: "check", label: "Label this row right (Y)" },
  { command: "label.correct", glyph: "pencil", label: "Correct its values (C)" },
  { command: "row.example", glyph: "pin", label: `Keep as an @example (${keyLabel("Alt-e")})` },
  { command: "row.reject", glyph: "ban", label: `Keep as a @reject (${keyLabel("Alt-r")})` },
  { command: "row.open", glyph: "expand", label: `Open the whole row (${keyLabel("Shift-Enter")})` },
  { command: "sample.delete", glyph: "trash", label: "Delete this sample (Delete)" },
];

interface TableEvents {
  selection: Span | null;
  hover: Lit | null;
  /** A cell of the selected row was double-clicked: its column, or undefined if it stands for all. */
  correct: string | undefined;
}

interface Drawn {
  element: HTMLElement;
  text: HTMLElement;
  row: Row | undefined;
  signature: string;
}

/** Leaves an attribute alone that has the value already, which spares the browser its styling. */
function set(element: Element, name: string, value: string): void {
  if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

function positionAt(target: Element): number {
  return Number(target.closest<HTMLElement>("[data-position]")?.dataset.position ?? -1);
}

export class Table extends Emitter<TableEvents> {
  readonly element = h("div", { class: "grid", role: "grid", tabindex: 0, "aria-label": "Rows" });
  readonly editor: SampleEditor;
  readonly columns: Columns;
  readonly paster: Paster;
  private readonly head = h("div", { class: "grid-row grid-head", role: "row", "aria-rowindex": 1 });
  private readonly body = h("div", { class: "grid-body", role: "rowgroup" });
  private readonly viewport = h("div", { class: "grid-viewport", role: "presentation" }, this.head, this.body);
  private readonly extent = h("div", { class: "grid-extent", role: "presentation" }, this.viewport);
  private readonly actions = h("div", { class: "row-actions", role: "gridcell" });
  private readonly drawn = new Map<number, Drawn>();
  private readonly widths = new Widths();
  private height = 10 * rowHeight;
  /** How many characters fit in the text's column. */
  private room = 40;
  /** A copy of scrollTop, which cannot be read without laying the page out. */
  private scrolled = 0;
  /** The part of the table's width that is in view. */
  private readonly view = { left: 0, width: 600 };
  private layout: Layout = { columns: [], total: 0, skipped: 0, template: "", leastWidth: 0 };
  /** All that the heading was drawn from. */
  private headed = "";
  /** The position under the pointer, which has the buttons. */
  private pointer = -1;

  constructor(private readonly page: Page) {
    super();
    const { element } = this;
    element.append(this.extent);
    this.editor = new SampleEditor(page, this);
    this.columns = new Columns(page.results, page.config.key, () => page.grammar.settings?.root);
    this.columns.on("change", () => this.draw());
    this.paster = new Paster(page);
    this.paster.on("joined", (index) => (element.focus(), page.results.seek(index)));
    page.results.on("rows", () => this.draw());
    page.results.on("list", () => (element.scrollTop = this.scrolled = 0));
    page.results.on("reveal", (position) => {
      this.scrollTo(position);
      this.draw();
    });
    element.addEventListener("scroll", () => {
      this.scrolled = element.scrollTop;
      this.view.left = element.scrollLeft;
      this.draw();
    });
    element.addEventListener("keydown", (event) => event.target === element && pressed(page, this, event) && event.preventDefault());
    this.body.addEventListener("mousedown", (event) => this.pointed(event));
    this.body.addEventListener("dblclick", ({ target }) => {
      const cell = (target as Element).closest<HTMLElement>("[data-column], .remarks, .note");
      if (cell) this.emit("correct", cell.dataset.column);
    });
    this.body.addEventListener("mouseover", (event) => this.hovered(event));
    this.body.addEventListener("mouseleave", () => this.emit("hover", null));
    document.addEventListener("selectionchange", () => {
      const text = this.selectedText();
      if (text && element.contains(getSelection()?.anchorNode ?? null) && !this.editor.active)
        this.emit("selection", selectedSpan(text));
    });
    new ResizeObserver(() => {
      if (element.hidden) return;
      const { position } = page.results;
      const follows = position !== null && this.drawn.has(position) && element.clientHeight < this.height;
      this.height = element.clientHeight;
      if (follows) this.scrollTo(position);
      this.scrolled = element.scrollTop;
      this.viewport.style.height = `${this.height}px`;
      Object.assign(this.view, { left: element.scrollLeft, width: element.clientWidth });
      this.headed = "";
      this.draw();
    }).observe(element);
  }

  /** Selects a position, and scrolls it into view. */
  go(position: number): void {
    const to = Math.max(0, Math.min(position, this.page.results.total - 1));
    this.scrollTo(to);
    this.page.results.select(to);
  }

  private scrollTo(position: number): void {
    const top = this.element.scrollTop * this.speed;
    const target = Math.max(Math.min(top, position * rowHeight), (position + 2) * rowHeight - this.height);
    if (target !== top) this.element.scrollTop = (target > top ? Math.ceil : Math.floor)(target / this.speed);
    this.scrolled = this.element.scrollTop;
  }

  /** Lights a span of the selected row. */
  light(span: Span | undefined): void {
    const text = this.selectedText();
    if (!("highlights" in CSS)) return;
    if (span && text && !this.editor.active) CSS.highlights.set("lit", new Highlight(rangeOf(text, span)));
    else CSS.highlights.delete("lit");
  }

  /** Where in the window the text is that the user has selected in the selected row. */
  selectionBox(): DOMRect | null {
    const text = this.selectedText();
    return text && selectedSpan(text) ? (getSelection()?.getRangeAt(0).getBoundingClientRect() ?? null) : null;
  }

  /** The cell that holds the text of the row at a position, if that is in view. */
  textCell(position: number): HTMLElement | null {
    return this.drawn.get(position)?.text.parentElement ?? null;
  }

  private selectedText(): HTMLElement | undefined {
    return this.drawn.get(this.page.results.position ?? -1)?.text;
  }

  /** The rows, and under all samples the line that adds one. */
  private get length(): number {
    const { results } = this.page;
    return results.total + (results.local && results.total > 0 ? 1 : 0);
  }

  private get speed(): number {
    const full = (this.length + 1) * rowHeight;
    return full > tallest ? (full - this.height) / (tallest - this.height) : 1;
  }

  private draw(): void {
    const { results } = this.page;
    this.extent.style.height = `${Math.min(tallest, (this.length + 1) * rowHeight)}px`;
    set(this.element, "aria-rowcount", String(this.length + 1));
    const top = Math.max(0, Math.min(this.scrolled * this.speed, (this.length + 1) * rowHeight - this.height));
    const first = Math.floor(top / rowHeight);
    const visible = Math.min(mostRows, Math.max(1, Math.ceil(this.height / rowHeight)));
    const last = Math.min(first + visible, this.length);
    results.show(first, visible);
    this.drawHead(Array.from({ length: Math.max(0, last - first) }, (_, i) => results.rowAt(first + i)));
    this.body.style.translate = `0 ${first * rowHeight - top}px`;

    for (const [position, { element }] of this.drawn) {
      if (position >= first && position < last) continue;
      this.drawn.delete(position);
      element.remove();
    }
    let previous: HTMLElement | null = null;
    for (let position = first; position < last; position++) {
      const { element } = this.drawRow(position);
      if (!element.isConnected) this.body.insertBefore(element, previous ? previous.nextSibling : this.body.firstChild);
      previous = element;
    }
    this.drawSelection();
    this.editor.update();
    // The revision that all rows in view show, for whoever times the page.
    if (results.answer && !this.body.querySelector(".waiting, .missing"))
      this.element.dataset.revision = String(results.answer.revision);
  }

  private drawHead(rows: (Row | undefined)[]): void {
    const { columns: captures, total, stats, watch, answer, fresh } = this.page.results;
    this.columns.notice(rows);
    const shown = this.columns.all.filter((column) => this.columns.shows(column));
    const known = rows.filter((row) => row !== undefined);
    this.widths.measure(JSON.stringify([captures, watch.data, this.page.facts.corpus]), shown, known);
    const digits = Math.max(2, count(stats?.total ?? total).length);
    const header = 36 + digits * 7 + (parsedColumns(this.page).length > 0 ? sourceWidth : 0);
    const purpose = this.columns.comparing ? "comparing" : watch.data === "samples" ? "typing" : "reading";
    this.layout = this.widths.layOut(shown, header, purpose, this.view);
    const headed = JSON.stringify([this.layout, watch.order, fresh && answer?.sorting]);
    if (headed === this.headed) return;
    this.headed = headed;
    fill(this.head, ...headings(this.page, this.layout, (id, width) => (this.widths.resize(id, width), this.draw())));
    set(this.element, "aria-colcount", String(this.layout.total + 2));
    this.extent.style.setProperty("--columns", this.layout.template);
    this.extent.style.minWidth = `${this.layout.leastWidth}px`;
    this.room = Math.floor((this.head.children[1].clientWidth - 16) / charWidth);
  }

  private drawRow(position: number): Drawn {
    const { results } = this.page;
    let drawn = this.drawn.get(position);
    if (!drawn) {
      const text = h("span", { class: "text" });
      const cells = [h("div"), h("div", { role: "gridcell", class: "text-cell" }, text)];
      const element = h(
        "div",
        { id: `row-${position}`, role: "row", "aria-rowindex": position + 2, "data-position": position },
        ...cells,
      );
      drawn = { element, text, row: undefined, signature: "" };
      this.drawn.set(position, drawn);
    }
    const adding = position === results.total;
    let row = adding ? undefined : results.rowAt(position);
    const pending = row?.status === "pending";
    // While a row is parsed again, its old result is better than a blank.
    if (
      row &&
      pending &&
      drawn.row?.index === row.index &&
      drawn.row.text === row.text &&
      drawn.row.cells?.length === results.columns.length + 1
    )
      row = drawn.row;
    set(drawn.element, "class", `grid-row ${adding ? "adding" : (row?.status ?? "missing")}${pending ? " waiting" : ""}`);
    const cells = this.layout.columns.map((column) => [column, row?.cells?.[column.cell]]);
    const names = row?.matches?.map(({ captures }) => captures?.map(({ column }) => results.columns[column]));
    const signature = JSON.stringify([{ ...row, cells }, names, adding, this.layout.skipped, this.room, parsedColumns(this.page)]);
    drawn.row = row;
    if (signature === drawn.signature) return drawn;
    drawn.signature = signature;

    const [head, , ...values] = drawn.element.children;
    for (const cell of values) cell.remove();
    head.replaceWith(row ? headCell(row, parsedColumns(this.page)) : h("div", { role: "gridcell" }, adding && icon("plus")));
    if (row) {
      fillText(drawn.text, row, results.columns, this.room);
      drawn.element.append(...valueCells(row, this.layout, results.answer?.fields ?? []));
    } else {
      drawn.text.classList.remove("elided", "blank");
      fill(drawn.text, adding && (this.page.config.canEdit ? "Add a sample" : "Try your own text"));
    }
    return drawn;
  }

  private drawSelection(): void {
    const { results, commands } = this.page;
    const selected = this.drawn.get(results.position ?? -1);
    for (const { element } of this.drawn.values()) set(element, "aria-selected", String(element === selected?.element));
    if (selected) set(this.element, "aria-activedescendant", selected.element.id);
    else this.element.removeAttribute("aria-activedescendant");
    this.body.querySelector("mark.chosen")?.classList.remove("chosen");
    if ((selected?.row?.matches?.length ?? 0) > 1)
      selected?.text.querySelector(`[data-match="${results.match}"]`)?.classList.add("chosen");
    const spans = selected?.row?.label?.spans ?? [];
    if (selected && spans.length > 0) CSS.highlights?.set("labelled", new Highlight(...spans.map((span) => rangeOf(selected.text, span))));
    else CSS.highlights?.delete("labelled");

    const actions = rowActions.filter(({ command }) => commands.available([command]).length > 0);
    const offered = actions.map(({ command }) => command).join();
    if (offered !== this.actions.dataset.offered) {
      this.actions.dataset.offered = offered;
      const button = ({ command, glyph, label }: (typeof actions)[number]) =>
        h(
          "button",
          { class: "btn ghost small icon", tabindex: -1, "data-command": command, "aria-label": label, title: label },
          icon(glyph),
        );
      fill(this.actions, ...actions.map(button));
    }
    const under = this.drawn.get(this.pointer) ?? selected;
    if (!under?.row) this.actions.remove();
    else if (this.actions.parentElement !== under.element) under.element.append(this.actions);
  }

  private pointed(event: MouseEvent): void {
    const { results, commands } = this.page;
    const target = event.target as Element;
    const position = positionAt(target);
    if (position < 0 || event.button !== 0 || target.closest(".cm-editor")) return;
    if (target.closest(".row-actions")) {
      event.preventDefault(); // so that the table gets the focus, and not the button
      this.element.focus();
      return results.select(position);
    }
    if (position === results.total) {
      event.preventDefault();
      return commands.run("sample.add");
    }
    const match = Number(target.closest<HTMLElement>("[data-match]")?.dataset.match ?? 0);
    const again = position === results.position && (match === results.match || !target.closest("mark"));
    results.select(position, match);
    if (!again || !target.closest(".text-cell") || results.watch.data !== "samples") return;
    // A second click on a sample edits it, unless it selects text.
    addEventListener(
      "click",
      (click) =>
        results.index !== null &&
        (getSelection()?.isCollapsed !== false || click.detail > 1) &&
        this.editor.edit(results.index, click),
      { once: true },
    );
  }

  private hovered(event: MouseEvent): void {
    const previous = this.pointer;
    this.pointer = positionAt(event.target as Element);
    if (this.pointer !== previous) this.drawSelection();
    const mark = (event.target as Element).closest<HTMLElement>("[aria-selected=true] mark");
    const match = mark && this.page.results.selected?.matches?.[Number(mark.dataset.match)];
    if (!match) return this.emit("hover", null);
    const hue = (event.target as Element).className;
    const before = new Range();
    before.setStart(mark, 0);
    before.setEnd(event.target as Element, 0);
    const at = Math.max(match.start, Number(this.selectedText()?.dataset.offset)) + [...before.toString()].length;
    const capture = match.captures?.findLast(({ start, end, column }) => start <= at && at < end && hueOf(column) === hue);
    const { start, end } = capture ?? match;
    this.emit("hover", { span: { start, end } });
  }
}
