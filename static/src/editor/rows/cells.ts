// What one row of the table shows.

import { type Child, fill, h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Field, Row } from "../../lib/messages";
import { count, oneLine, sentence } from "../../lib/text";
import { prettyValue, treeCount } from "../../lib/values";
import { changeBadge } from "../../widgets/difference";
import { icon, type IconName } from "../../widgets/icons";
import type { Column } from "./columns";
import { marked } from "./marks";
import { briefValue, cutNote, showSpaces } from "./pretty";
import { changesOf, drawRemarks, mistakesOf, spellRemarks, uncheckedNote } from "./remarks";

/** The columns in view, and how many are left of them. */
interface InView {
  columns: Column[];
  skipped: number;
}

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

/** Being right or wrong says more than having matched, and so takes that place. */
function statusOf({ label, guess, ambiguous, status }: Row): [kind: string, glyph: IconName | null, label: string] {
  if (label?.verdict === "wrong") return ["wrong", "cross", "Wrong, by its label"];
  if (label?.verdict && label.open.length > 0) return ["right partly", "check", `Right, as far as its label says. ${uncheckedNote(label)}`];
  if (label?.verdict) return ["right", "check", "Right, by its label"];
  if (guess) return ["guess", "question", "A guess, by the catch-all line"];
  return ambiguous ? ["ambiguous", "fork", "Matched in several ways"] : [status, ...statuses[status]];
}

/** The name and status of a row. */
export function headCell(row: Row, parsed: string[]): HTMLElement {
  const [number, column] = rowName(row, parsed);
  const [kind, glyph, label] = statusOf(row);
  const status = h("span", { class: `status ${kind}`, role: "img", "aria-label": label, title: label }, glyph && icon(glyph));
  return h("div", { role: "rowheader" }, number, column && h("span", { class: "truncate source", title: column }, column), status);
}

/** Fills in a row's text. If its first match would be out of sight in `room` characters, the start gives way. */
export function fillText(element: HTMLElement, row: Row, names: string[], room: number): void {
  const chars = [...oneLine(showSpaces(row.text, !row.clipped))];
  const offset = row.offset ?? 0;
  const first = row.matches?.[0];
  const hidden =
    first && chars.length > room ? Math.min(first.start, first.end + 8 - room, offset + chars.length + 2 - room) - offset : 0;
  const skip = first && first.end - offset > room - 2 ? Math.max(0, hidden) : 0;
  element.dataset.offset = String(offset + skip);
  element.classList.toggle("elided", offset + skip > 0);
  element.classList.toggle("blank", row.text === "");
  fill(element, ...marked(chars.slice(skip), offset + skip, names, row.matches));
}

/** Puts the cells of the columns in view in their places in a row's grid. */
export function inPlace(cells: HTMLElement[], { skipped }: InView): HTMLElement[] {
  cells.forEach((cell, i) => {
    cell.style.gridColumnStart = String(i + 4);
    cell.setAttribute("aria-colindex", String(skipped + i + 3));
  });
  return cells;
}

/** What a cell says, in plain text. */
function cellText(row: Row, { kind, cell, error }: Column): string {
  if (kind === "expected") return spellRemarks(mistakesOf(row, error));
  if (kind === "change") return spellRemarks(changesOf(row));
  if (row.status !== "match") return "";
  if (kind === "trees") return row.trees ? treeCount(row.trees) : "?";
  if (kind === "matches") return count(row.match_count ?? 0);
  if (kind === "confidence") return String(Number((row.confidence ?? 0).toPrecision(3)));
  return (kind === "capture" ? briefValue : prettyValue)(row.cells?.[cell] ?? "");
}

/** About how many characters a cell needs. */
export function cellLength(row: Row, column: Column): number {
  return column.cell >= 0 ? (row.cells?.[column.cell]?.length ?? 0) : cellText(row, column).length + (column.kind === "change" && row.effect ? 9 : 0);
}

/** Says whether a change is for the better, where a label tells, and else what kind it is. */
function badge({ change, effect }: Row): Child {
  if (effect) return h("span", { class: `badge ${effect === "better" ? "ok" : "error"}` }, effect);
  return change && changeBadge(change);
}

function valueCell(row: Row, column: Column, badged: boolean, mistaken: Set<string>): HTMLElement {
  const { kind, cell, title, main } = column;
  const text = cellText(row, column);
  if (kind === "expected") return h("div", { role: "gridcell", class: "remarks", title: text }, ...drawRemarks(mistakesOf(row, column.error)));
  if (kind === "change") return h("div", { role: "gridcell", class: "remarks", title: text }, row.effect && badge(row), ...drawRemarks(changesOf(row)));
  if (cell < 0) return h("div", { role: "gridcell", class: `of-${kind}${text === "1" ? " muted" : ""}`, title: kind === "trees" && row.trees }, text);
  const cut = cutNote(row, cell);
  const name = kind === "capture" ? title : "";
  const tip = [prettyValue(row.cells?.[cell] ?? ""), cut, main && spellRemarks(changesOf(row), "\n")].filter(Boolean).join("\n");
  const classes = `${name ? `capture ${hueOf(cell)}` : "value"}${mistaken.has(name) ? " mistaken" : ""}`;
  const attributes = { role: "gridcell", class: classes, title: tip, "data-column": name };
  return h("div", attributes, main && badged && badge(row), text, cut && h("span", { class: "muted" }, ` (${cut})`));
}

/** The cells after the text. A row without a match has a note in place of its values. */
export function valueCells(row: Row, view: InView, fields: Field[]): HTMLElement[] {
  const { columns } = view;
  const badged = !columns.some(({ kind }) => kind === "change");
  const faulty = new Set(row.label?.mistakes.flatMap(({ field, other }) => [field, other]));
  const mistaken = new Set(faulty.size > 0 ? fields.filter(({ name }) => faulty.has(name)).map(({ column }) => column) : []);
  const own = columns.filter(({ kind }) => row.status === "match" || kind === "expected" || kind === "change");
  const cells = own.map((column) => valueCell(row, column, badged, mistaken));
  if (own.length < columns.length) {
    const text = row.message ? sentence(row.message) : badged && row.difference?.before && `was ${prettyValue(row.difference.before)}`;
    const attributes = { role: "gridcell", class: `note ${row.status}`, "aria-colspan": columns.length - own.length, title: text };
    cells.push(h("div", attributes, badged && badge(row), text));
  }
  return inPlace(cells, view);
}
