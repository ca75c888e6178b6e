// What the Tree, Why not and Why this tabs parse: the row or a selected part of
// it, as the root or as any other non-terminal. The three share the choice.

import { fill, h } from "../lib/dom";
import type { ViewParams } from "../lib/messages";
import { sentence } from "../lib/text";
import { iconButton } from "../widgets/icons";
import { clip } from "./drawing/measure";
import type { TreeOptions } from "./drawing/trees";
import type { Span } from "./host";
import { button, NameField, type Panel } from "./panel";

const choice: { id?: string; row: string | null; part: Span | null; root: string } = { row: null, part: null, root: "" };
const subjects = new Set<Subject>();

export class Subject {
  readonly element: HTMLElement;
  private readonly what = h("span", { class: "view-part" });
  private readonly field = new NameField("Parse as", (root) => this.choose({ root }));
  private readonly clear = iconButton("cross", "Parse the whole row as the root", () => this.reset());
  private namesOf = 0;

  /** `load` is called whenever the subject or the grammar is another. */
  constructor(
    private readonly panel: Panel,
    private readonly load: () => void,
  ) {
    this.element = h("span", { class: "view-subject" }, this.what, h("span", { class: "muted" }, "as"), this.field.element, this.clear);
    this.field.input.addEventListener("focus", () => this.offerNames());
    this.field.input.addEventListener("keydown", (event) => {
      if (event.key !== "Escape" || (this.isWhole && this.field.input.value === "")) return;
      event.preventDefault();
      this.reset();
    });
    this.field.input.placeholder = "the root";
    subjects.add(this);
    panel.host.on("change", () => this.refresh());
    panel.host.on("selection", () => this.showPart());
  }

  /** Null without a row. */
  get text(): string | null {
    const { row, part } = choice;
    return row !== null && part ? Array.from(row).slice(part.start, part.end).join("") : row;
  }

  /** Where the text starts in the row. */
  get offset(): number {
    return choice.part?.start ?? 0;
  }

  /** What every drawing of its trees needs. */
  get treeOptions(): TreeOptions {
    return { offset: this.offset, hueOf: (name) => this.panel.host.hueOf(name) };
  }

  /** Whether it is the row as the table above parses it. */
  get isWhole(): boolean {
    return !choice.part && !choice.root;
  }

  get params(): ViewParams {
    const match = this.isWhole ? (this.panel.host.row?.match ?? 0) : 0;
    return choice.root ? { root: choice.root, match } : { match };
  }

  /** The same for as long as the subject is. */
  get key(): string {
    return JSON.stringify([this.params, this.offset, this.text]);
  }

  /** "This row", or "“38.8”". */
  get noun(): string {
    return choice.part ? `“${clip(this.text ?? "", 24)}”` : "This row";
  }

  /** Why the row has no result in the table, if it has none and is the subject. */
  get fault(): string | undefined {
    const { row } = this.panel.host;
    return this.isWhole && (row?.status === "error" || row?.status === "limit") ? sentence(row.message ?? "") : undefined;
  }

  refresh(): void {
    const { id, text = null } = this.panel.host.row ?? {};
    const another = id !== choice.id;
    if (another || text !== choice.row) Object.assign(choice, { id, row: text, part: null, root: another ? "" : choice.root });
    if (another || document.activeElement !== this.field.input) this.field.input.value = choice.root;
    this.clear.hidden = this.isWhole;
    this.showPart();
    this.load();
  }

  private reset(): void {
    this.field.input.value = "";
    this.choose({ part: null, root: "" });
    this.field.input.focus(); // The button that had the focus is gone.
  }

  private choose(change: Partial<typeof choice>): void {
    Object.assign(choice, change);
    for (const subject of subjects) subject.refresh();
  }

  private showPart(): void {
    const { selection } = this.panel.host;
    const { part } = choice;
    const selected = selection && selection.start < selection.end && (selection.start !== part?.start || selection.end !== part.end);
    this.element.classList.toggle("on-demand", this.isWhole && !selected);
    if (selected) {
      const take = button("Parse the selection", () => {
        this.choose({ part: selection });
        this.field.input.focus();
      });
      take.addEventListener("mousedown", (event) => event.preventDefault()); // The selection would go.
      fill(this.what, take);
    } else if (part) {
      fill(this.what, h("code", { class: "truncate" }, this.noun));
    } else {
      fill(this.what, h("span", { class: "muted", title: "Select some of the row's text to parse only that" }, "Parse the row"));
    }
  }

  private offerNames(): void {
    const { host } = this.panel;
    if (this.namesOf === host.revision) return;
    this.namesOf = host.revision;
    host.request("names", {}, "").then(
      (names) => this.field.offer(names),
      () => (this.namesOf = 0), // The field works without them, and the next focus asks again.
    );
  }
}
