// What one row of the table shows.

import { fill, h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Row } from "../../lib/messages";
import { count, oneLine, sentence } from "../../lib/text";
import { changeBadge } from "../../widgets/difference";
import { icon, type IconName } from "../../widgets/icons";
import { marked } from "./marks";
import { briefValue, prettyValue } from "./pretty";

const statuses: Record<Row["status"], [IconName | null, string]> = {
  match: ["check", "Matched"],
  no_match: ["dash", "Not matched"],
  limit: ["alert", "Reached a limit"],
  error: ["alert", "Failed"],
  pending: [null, "Being parsed"],
};

/** A row's number in its file, and its column if several are parsed. */
export function rowName({ index }: Row, parsed: string[]): [number: string, column?: string] {
  return [count(Math.floor(index / (parsed.length || 1)) + 1), parsed[index % parsed.length]];
}

/** The name and status of a row. */
export function headCell(row: Row, parsed: string[]): HTMLElement {
  const [number, column] = rowName(row, parsed);
  const [glyph, label] = row.ambiguous ? (["fork", "Matched in several ways"] as const) : statuses[row.status];
  const status = h(
    "span",
    { class: `status ${row.ambiguous ? "ambiguous" : row.status}`, role: "img", "aria-label": label, title: label },
    glyph && icon(glyph),
  );
  return h("div", { role: "rowheader" }, number, column && h("span", { class: "truncate source", title: column }, column), status);
}

/** Fills in a row's text. If its first match would be out of sight in `room` characters, the start gives way. */
export function fillText(element: HTMLElement, row: Row, room: number): void {
  const chars = [...oneLine(row.text)];
  const offset = row.offset ?? 0;
  const first = row.matches?.[0];
  const hidden =
    first && chars.length > room ? Math.min(first.start, first.end + 8 - room, offset + chars.length + 2 - room) - offset : 0;
  const skip = first && first.end - offset > room - 2 ? Math.max(0, hidden) : 0;
  element.dataset.offset = String(offset + skip);
  element.classList.toggle("elided", offset + skip > 0);
  fill(element, ...marked(chars.slice(skip), offset + skip, row.matches));
}

/** The cells of the captures and the value. */
export function valueCells(row: Row, columns: number): HTMLElement[] {
  const change = row.change && changeBadge(row.change);
  const was = row.difference?.before && `was ${row.difference.before}`;
  if (row.status !== "match") {
    const note = row.message ? sentence(row.message) : was;
    return [h("div", { role: "gridcell", class: `note ${row.status}`, "aria-colspan": columns + 1, title: note }, change, note)];
  }
  return (row.cells ?? []).map((cell, column) => {
    const text = prettyValue(cell);
    if (column < columns) return h("div", { role: "gridcell", class: `capture ${hueOf(column)}`, title: text }, briefValue(cell));
    return h("div", { role: "gridcell", class: "value", title: was ? `${text}\n${was}` : text }, change, text);
  });
}
