// The table's first row, and the ways to sort the rows and choose the columns.

import { checkbox } from "../../dialogs/form";
import { type Child, fill, h, openDialog } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Order } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { icon } from "../../widgets/icons";
import { asMenuButton, openPalette } from "../../widgets/palette";
import type { Page } from "../page";
import { inPlace } from "./cells";
import { type Column, type Columns, sameOrder } from "./columns";
import type { Layout } from "./widths";

const listedColumns = 200;

const explanations: Partial<Record<Column["kind"], string>> = {
  expected: "What the label expects where the row is wrong",
  change: "What differs from the baseline",
  trees: "The number of trees of the match that has the most",
  confidence: "The confidence of the match that has the least",
  matches: "The number of matches",
};

/** Sorts by an order, then the other way, and then not at all. */
function cycle({ results }: Page, order: Order): void {
  const now = results.watch.order;
  const reversed = !!now?.descending !== !!order.descending;
  results.choose({ order: !sameOrder(now, order) ? { ...order } : reversed ? undefined : { ...order, descending: !order.descending } });
}

function heading(page: Page, title: string, order: Order | undefined, explanation = ""): HTMLElement {
  const { watch, answer, fresh } = page.results;
  const sorted = sameOrder(watch.order, order) && (watch.order?.descending ? "descending" : "ascending");
  const busy = sorted && fresh && answer?.sorting;
  const mark: Child = busy ? h("span", { class: "spinner", title: "Sorting…" }) : sorted && icon("chevron");
  const tip = [explanation, order && "Click to sort"].filter(Boolean).join(". ");
  const cell = h("div", { role: "columnheader", "aria-sort": sorted, title: tip }, title, mark);
  if (order) cell.addEventListener("click", () => cycle(page, order));
  cell.classList.toggle("sortable", !!order);
  return cell;
}

type Resize = (id: string, width: number | null) => void;

/** Gives a heading an edge to drag. The heading is replaced as it moves, so the window follows the pointer. */
function resizable(cell: HTMLElement, id: string, resize: Resize): HTMLElement {
  const edge = h("span", { class: "edge", title: "Drag to resize; double-click to fit", onclick: (event) => event.stopPropagation() });
  edge.addEventListener("dblclick", () => resize(id, null));
  edge.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    const left = event.x - cell.offsetWidth;
    const dragging = new AbortController();
    addEventListener("pointermove", ({ x }) => resize(id, x - left), { signal: dragging.signal });
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), { signal: dragging.signal });
  });
  cell.append(edge);
  return cell;
}

export function headings(page: Page, layout: Layout, resize: Resize): HTMLElement[] {
  const label = "Sort the rows and choose the columns";
  const menu = h("button", { class: "btn ghost small icon", tabindex: -1, "aria-label": label, title: label }, icon("columns"));
  asMenuButton(menu, page.commands, ["columns.choose", "order.choose", "order.doubt", "order.clear"]);
  const cells = layout.columns.map((column) => {
    const cell = heading(page, column.title, column.order, explanations[column.kind]);
    cell.classList.add(...(column.kind === "capture" ? ["capture", hueOf(column.cell)] : [`of-${column.kind}`]));
    return resizable(cell, column.id, resize);
  });
  const text = resizable(heading(page, "Text", { by: "text" }), "text", resize);
  return [h("div", { role: "columnheader" }, h("span", { class: "sr-only" }, "Row"), menu), text, ...inPlace(cells, layout)];
}

function chooseOrder({ results }: Page, columns: Columns): void {
  const sortable = [{ title: "Text", order: { by: "text" } as Order }, ...columns.all.filter((column) => !columns.isEmpty(column))];
  const choices = sortable.flatMap(({ title, order }) =>
    order
      ? [!!order.descending, !order.descending].map((descending) => ({
          title: `${title}, ${descending ? "descending" : "ascending"}`,
          run: () => results.choose({ order: { ...order, descending } }),
        }))
      : [],
  );
  openPalette("Sort by", [...choices, { title: "Row number, descending", run: () => results.choose({ order: { by: "row", descending: true } }) }]);
}

function chooseColumns(columns: Columns): void {
  const search = h("input", { type: "search", class: "spacer", placeholder: "Find a column", "aria-label": "Find a column", autofocus: true });
  const list = h("div", { class: "column-choices", role: "group", "aria-label": "Columns" });
  const status = h("span", { class: "muted spacer", role: "status" });
  const found = () => columns.all.filter(({ title }) => title.toLowerCase().includes(search.value.trim().toLowerCase()));

  function tell(): void {
    const { all } = columns;
    status.textContent = `${count(all.filter((column) => columns.shows(column)).length)} of ${plural(all.length, "column")} shown`;
  }

  function choice(column: Column): HTMLElement {
    const { element, input } = checkbox(column.title);
    input.checked = columns.shows(column);
    input.addEventListener("change", () => (columns.choose([column], input.checked), tell()));
    element.classList.toggle("mono", column.kind === "capture");
    element.append(h("small", { class: "muted" }, columns.isEmpty(column) ? "empty" : explanations[column.kind]));
    return element;
  }

  function draw(): void {
    const fitting = found().sort((a, b) => Number(columns.isEmpty(a)) - Number(columns.isEmpty(b)));
    const more = fitting.length > listedColumns && `${listedColumns} of ${count(fitting.length)} are listed. Type a name to find another.`;
    fill(list, ...fitting.slice(0, listedColumns).map(choice), h("p", { class: "muted" }, fitting.length === 0 ? "No column has that name." : more));
    tell();
  }

  const button = (label: string, change: () => void) => h("button", { class: "btn", onclick: () => (change(), draw()) }, label);
  const all = [button("Show all", () => columns.choose(found(), true)), button("Hide all", () => columns.choose(found(), false))];
  const done = h("button", { class: "btn primary", onclick: () => dialog.close() }, "Done");
  const body = h("div", { class: "stack" }, h("div", { class: "row" }, search, ...all), list);
  const dialog = openDialog("Columns", body, h("footer", null, status, button("Reset", () => columns.reset()), done));
  search.addEventListener("input", draw);
  draw();
}

export function addColumnCommands(page: Page, columns: Columns): void {
  const { results, commands } = page;
  const when = () => results.answer !== null;
  commands.add(
    { id: "columns.choose", title: "Choose the table’s columns…", when, run: () => chooseColumns(columns) },
    { id: "order.choose", title: "Sort the rows by…", when, run: () => chooseOrder(page, columns) },
    { id: "order.doubt", title: "Put the doubtful rows first", when, run: () => results.choose({ order: { by: "doubt" } }) },
    { id: "order.clear", title: "Put the rows back in their order", when: () => !!results.watch.order, run: () => results.choose({ order: undefined }) },
  );
}
