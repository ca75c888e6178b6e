// The Outline tab: the grammar's names in their order. Only those in view are in the page.

import { ruleAt } from "../../grammar/syntax";
import { fill, h } from "../../lib/dom";
import { isCancelled, messageOf, report } from "../../lib/errors";
import type { OutlineItem } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import type { Page } from "../page";
import { jump } from "./address";

const rowHeight = 24;

/** The outline is asked for once typing pauses for this long; longer if compiling is slow. */
const pause = 150;

function titleOf({ name, kind }: OutlineItem): string {
  return { rule: `[${name}]`, extension: `[${name}] +=`, annotator: `[${name}]`, import: `@import ${name}` }[kind];
}

/** Returns what to call when the tab shows. */
export function mountOutline(page: Page, element: HTMLElement): () => void {
  const { grammar, commands } = page;
  const { view } = grammar;
  const rows = h("div", { id: "outline-list", role: "listbox", "aria-label": "Names" });
  const scroller = h("div", { class: "outline-rows", tabindex: -1, onscroll: () => paint() }, rows);
  const total = h("span", { class: "muted" });
  const filter = h("input", {
    type: "search",
    class: "small spacer",
    role: "combobox",
    placeholder: "Filter by name or comment",
    "aria-label": "Filter the outline",
    "aria-controls": rows.id,
    "aria-expanded": "true",
    spellcheck: "false",
  });
  fill(element, h("div", { class: "outline" }, h("div", { class: "row" }, filter, total), scroller));
  let all: OutlineItem[] = [];
  let shown: OutlineItem[] = [];
  let active = -1;
  /** The text that `all` is of, and its revision. */
  let loaded = { doc: {}, revision: 0 };
  let timer = 0;

  function open({ line }: OutlineItem): void {
    const moved = loaded.doc === view.state.doc ? null : grammar.revisions.locate(loaded.revision, line);
    jump(page, { file: "", line: moved === null ? line : view.state.doc.lineAt(moved).number }).catch(report);
  }

  function row(entry: OutlineItem, index: number): HTMLElement {
    const { kind, comment, line, rules = 0 } = entry;
    const node = h(
      "div",
      { id: `outline-${index}`, class: kind === "import" && kind, role: "option", "aria-selected": String(index === active), title: `${titleOf(entry)}\n${comment ?? ""}`.trim() },
      h("span", { class: "mono truncate" }, titleOf(entry)),
      h("span", { class: "muted truncate spacer" }, comment),
      h("span", { class: "muted" }, kind === "annotator" ? "annotator" : rules > 1 && plural(rules, "rule")),
      h("span", { class: "muted line" }, line),
    );
    Object.assign(node, { ariaPosInSet: index + 1, ariaSetSize: shown.length, onclick: () => open(entry) });
    node.style.top = `${index * rowHeight}px`;
    return node;
  }

  function paint(): void {
    const first = Math.max(0, Math.floor(scroller.scrollTop / rowHeight) - 5);
    fill(rows, ...shown.slice(first, first + Math.ceil(scroller.clientHeight / rowHeight) + 10).map((entry, i) => row(entry, first + i)));
    filter.setAttribute("aria-activedescendant", rows.querySelector("[aria-selected=true]")?.id ?? "");
  }

  function activate(index: number): void {
    active = index;
    const top = index * rowHeight;
    if (index >= 0) scroller.scrollTop = Math.max(Math.min(scroller.scrollTop, top), top + rowHeight - scroller.clientHeight);
    paint();
  }

  function followCursor(): void {
    const line = view.state.doc.lineAt(view.state.selection.main.head).number;
    const name = ruleAt(view.state.doc, line);
    activate(shown.findLastIndex((entry) => (name ? entry.name === name && entry.line <= line : entry.line === line)));
  }

  function narrow(): void {
    const words = filter.value.toLowerCase().split(/\s+/);
    shown = all.filter((entry) => words.every((word) => `${titleOf(entry)} ${entry.comment ?? ""}`.toLowerCase().includes(word)));
    total.textContent = (shown.length < all.length ? `${count(shown.length)} of ` : "") + plural(all.length, "name");
    rows.style.height = `${shown.length * rowHeight}px`;
  }

  async function load(): Promise<void> {
    const now = { doc: view.state.doc, revision: grammar.revisions.current };
    if (element.hidden || !grammar.text.ready) return;
    if (now.doc !== loaded.doc) [all, loaded] = [(await grammar.ask("outline")).symbols, now];
    narrow();
    followCursor();
  }

  function later(wait: number): void {
    clearTimeout(timer);
    timer = window.setTimeout(() => void load().catch((error) => isCancelled(error) || (total.textContent = messageOf(error))), wait);
  }

  filter.addEventListener("input", () => (narrow(), activate(0)));
  filter.addEventListener("keydown", (event) => {
    const screen = Math.floor(scroller.clientHeight / rowHeight);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: screen, PageUp: -screen }[event.key];
    if (step) activate(Math.max(0, Math.min(active + step, shown.length - 1)));
    else if (event.key === "Enter" && shown[active]) open(shown[active]);
    else return;
    event.preventDefault();
  });
  new ResizeObserver(paint).observe(scroller);
  grammar.on("compiled", ({ milliseconds }) => later(loaded.revision ? Math.min(2000, pause + 4 * milliseconds) : 0));
  grammar.on("update", ({ selectionSet }) => selectionSet && !element.hidden && followCursor());
  commands.add({ id: "outline", title: "Filter the outline…", key: "Alt-o", run: () => (commands.run("panel.outline"), filter.select()) });
  return () => later(0);
}
