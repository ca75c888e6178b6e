// The tabs under the table, and the page as they see it.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { ruleAt } from "../../grammar/syntax";
import { h } from "../../lib/dom";
import { Emitter } from "../../lib/emitter";
import { report } from "../../lib/errors";
import { hueOf } from "../../lib/hues";
import type { ViewParams, Views } from "../../lib/messages";
import { recall, remember } from "../../lib/preferences";
import type { Cursor, Highlight, Host, HostEvents, SelectedRow, Span, View } from "../../views/host";
import { opensMenu } from "../../widgets/palette";
import { Tabs } from "../../widgets/tabs";
import { revealRule } from "../code/address";
import { type Page, part } from "../page";
import { unfiltered } from "../rows/results";
import type { Table } from "../rows/table";

const lightLine = StateEffect.define<number | null>();

const litLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(lit, { effects, changes, newDoc }) {
    const at = effects.find((effect) => effect.is(lightLine))?.value;
    if (at === undefined) return lit.map(changes);
    return at === null ? Decoration.none : Decoration.set(Decoration.line({ class: "lit-line" }).range(newDoc.lineAt(at).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** What all tabs share of a Host. */
class Shared extends Emitter<HostEvents> {
  row: SelectedRow | null = null;
  revision = 0;
  cursor: Cursor = { line: 1, rule: null };
  selection: Span | null = null;
  /** Of `row` in the data. */
  index = 0;
  private shown = "";
  private builds = 0;
  private now: string | undefined;
  private hovered = 0;

  constructor(
    private readonly page: Page,
    table: Table,
    private readonly panel: HTMLElement,
  ) {
    super();
    const { grammar, results } = page;
    grammar.extend(
      litLine,
      EditorView.domEventHandlers({
        mousemove: (event, view) => this.hover(view.state.doc.lineAt(view.posAtCoords(event, false)).number),
        mouseleave: () => this.hover(0),
      }),
    );
    grammar.on("compiled", ({ ok }) => ok && this.builds++);
    grammar.on("update", ({ state, selectionSet, docChanged }) => {
      if (!selectionSet && !docChanged) return;
      const line = state.doc.lineAt(state.selection.main.head).number;
      const cursor = { line, rule: ruleAt(state.doc, line) };
      if (line === this.cursor.line && cursor.rule === this.cursor.rule) return;
      this.cursor = cursor;
      this.emit("cursor", cursor);
    });
    // After the table is painted, which is what the user waits for.
    let timer = 0;
    const follow = () => {
      timer = 0;
      this.follow().catch(report);
    };
    results.on("rows", () => (timer ||= requestAnimationFrame(() => setTimeout(follow))));
    table.on("hover", (what) => this.emit("hover", what));
    table.on("selection", (span) => this.select(span));
  }

  select(span: Span | null): void {
    if (span?.start === this.selection?.start && span?.end === this.selection?.end) return;
    this.selection = span;
    this.emit("selection", span);
  }

  private hover(line: number): void {
    if (line === this.hovered) return;
    this.hovered = line;
    const name = line > 0 ? ruleAt(this.page.grammar.view.state.doc, line) : null;
    this.emit("hover", name ? { line, name } : null);
  }

  private async follow(): Promise<void> {
    const { results, grammar } = this.page;
    const { selected, answer, match } = results;
    if (!results.fresh || answer?.revision !== grammar.goodRevision || (!selected && answer.selected)) return; // an answer is on its way
    const waiting = selected?.status === "pending" && grammar.goodRevision > 0;
    this.panel.classList.toggle("waiting", waiting);
    if (selected?.now !== this.now) this.builds++; // the same text may now parse otherwise
    this.now = selected?.now;
    const whole = results.watch.data === "samples" ? this.page.samples.texts[results.watch.selected] : "";
    const shown = JSON.stringify([this.builds, results.watch.data, selected, whole, match]);
    if (waiting || shown === this.shown) return;
    this.shown = shown;
    let row: SelectedRow | null = null;
    if (selected && selected.status !== "pending") {
      const matches = (selected.matches ?? []).map(({ start, end }) => ({ start, end }));
      const text = await results.textOf(selected);
      if (shown !== this.shown) return;
      row = { id: `${results.watch.data} ${selected.index}`, text, status: selected.status, message: selected.message, matches, match };
    }
    if (row?.text !== this.row?.text) this.select(null);
    Object.assign(this, { row, index: selected?.index ?? 0, revision: this.builds });
    this.emit("change", undefined);
  }
}

/** One tab's Host. It gets no events while its tab is hidden. */
class TabHost implements Host {
  private readonly own = new Emitter<HostEvents>();
  private visible = true;
  private missed = false;

  constructor(
    private readonly page: Page,
    private readonly shared: Shared,
    private readonly table: Table,
    private readonly tabs: Tabs,
  ) {
    for (const event of ["change", "cursor", "selection", "hover"] as const) {
      shared.on(event, (value) => {
        if (this.visible) this.own.emit(event, value);
        else this.missed ||= event !== "hover";
      });
    }
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    if (!visible || !this.missed) return;
    this.missed = false;
    this.own.emit("change", undefined);
  }

  get row() {
    return this.shared.row;
  }
  get revision() {
    return this.shared.revision;
  }
  get cursor() {
    return this.shared.cursor;
  }
  get selection() {
    return this.shared.selection;
  }
  get canEdit() {
    return this.page.config.canEdit;
  }

  on<K extends keyof HostEvents>(event: K, listener: (value: HostEvents[K]) => void): void {
    this.own.on(event, listener);
  }

  request<K extends keyof Views>(kind: K, params: ViewParams = {}, text = this.row?.text ?? ""): Promise<Views[K]> {
    // The server has a long row's text already, and every row's reference time.
    const where = { index: this.shared.index, text: text.length > 4096 && text === this.row?.text ? undefined : text };
    return this.page.socket.request("view", { kind, params, ...where }, { key: `view ${kind}` }) as Promise<Views[K]>;
  }

  hueOf(name: string): string | undefined {
    const { columns } = this.page.results;
    // A tree writes an imported name without the import's prefix.
    const column = columns.includes(name) ? columns.indexOf(name) : columns.findIndex((each) => each.endsWith(`.${name}`));
    return column < 0 ? undefined : hueOf(column);
  }

  highlight(what: Highlight | null): void {
    const { grammar } = this.page;
    this.table.light(what?.span);
    const at = what?.line ? grammar.revisions.locate(grammar.goodRevision, what.line) : null;
    if (at !== null || grammar.view.state.field(litLine).size > 0) grammar.view.dispatch({ effects: lightLine.of(at) });
  }

  reveal(line: number, file = ""): void {
    revealRule(this.page, file, line);
  }

  selectMatch(index: number): void {
    this.page.results.match = index;
    this.page.results.emit("rows", undefined);
  }

  addSample(text: string): void {
    const { samples, results } = this.page;
    if (!samples.texts.includes(text) && !samples.insert([text])) return;
    results.choose({ data: "samples", ...unfiltered });
    this.table.go(samples.texts.indexOf(text));
  }

  showTab(id: string): void {
    this.tabs.show(id);
  }
}

const keyOf = (index: number) => `Alt-${index + 1}`;

/** Keeps the specialised tabs in a menu. One that has been opened stays in the strip, and so does Why this once a row is ambiguous. */
function mountMore({ results }: Page, tabs: Tabs, views: View[]): void {
  const more = part("more-views");
  const waiting = () => views.filter(({ id }) => !tabs.isOffered(id));
  const choice = (view: View) => ({ title: view.title, detail: view.purpose, key: keyOf(views.indexOf(view)), run: () => (tabs.show(view.id), tabs.focus()) });
  const draw = () => (more.hidden = waiting().length === 0);
  for (const { id, purpose } of views) tabs.offer(id, !purpose || recall(`opened.${id}`) !== null);
  opensMenu(more, () => waiting().map(choice));
  tabs.on("show", (id) => (remember(`opened.${id}`, ""), draw()));
  results.on("stats", (stats) => stats?.ambiguous && (tabs.offer("why-this", true), draw()));
}

export function mountViews(page: Page, table: Table, views: View[]): void {
  const panel = part("views");
  const tabs = new Tabs("About the selected row", views, panel);
  const shared = new Shared(page, table, panel);
  const mounted = new Map<string, { element: HTMLElement; host: TabHost }>();
  part("views-bar").prepend(tabs.element);
  tabs.on("show", (id) => {
    remember("view", id);
    for (const [other, { element, host }] of mounted) {
      element.hidden = other !== id;
      host.setVisible(other === id);
    }
    if (mounted.has(id)) return;
    const tab = { element: h("div", { class: "view", "data-view": id }), host: new TabHost(page, shared, table, tabs) };
    mounted.set(id, tab);
    panel.append(tab.element);
    views.find((view) => view.id === id)?.mount(tab.element, tab.host);
  });
  mountMore(page, tabs, views);
  tabs.show(recall("view"));
  page.commands.add(
    ...views.map(({ id, title }, i) => ({
      id: `view.${id}`,
      title: `Show the tab ${title}`,
      key: keyOf(i),
      run: () => tabs.show(id),
    })),
    {
      id: "view.enlarge",
      title: "Enlarge the tabs, or put them back",
      key: "Alt-0",
      run: () => part("enlarge").setAttribute("aria-pressed", String(document.body.classList.toggle("enlarged"))),
    },
  );
}
