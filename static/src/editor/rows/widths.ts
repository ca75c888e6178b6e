// Shares the table's width among its columns by what they hold, and tells which are in view.

import type { Row } from "../../lib/messages";
import { cellLength } from "./cells";
import type { Column } from "./columns";

export const charWidth = 7.25;
const padding = 17;
/** The room in a heading for the arrow of the order. */
const arrowChars = 2;
/** With more columns the table scrolls sideways anyway, so they need not be narrow. */
const fewColumns = 6;

function pixels(chars: number): number {
  return Math.ceil(chars * charWidth + padding);
}

/** A column's least width in pixels, and its share of the whole. */
interface Track {
  least: number;
  share: number;
}

/** "typing" leaves room to type a text, and "comparing" to read the remarks beside it. */
type Purpose = "reading" | "typing" | "comparing";

/** A row's grid is: its header, its text, a gap for the columns left of the view, those in view, and a gap for the rest. */
export interface Layout {
  /** Those in view. */
  columns: Column[];
  /** How many columns show, and how many of them are left of the view. */
  total: number;
  skipped: number;
  template: string;
  leastWidth: number;
}

/** Columns widen for the rows that come into view and never narrow, so that the table holds still. */
export class Widths {
  private subject = "";
  /** The longest text and the longest cell of each column so far, in characters rounded up to even. */
  private text = 0;
  private readonly longest = new Map<string, number>();
  /** The widths that the user has dragged columns to, by id. That of the text is "text". */
  private readonly dragged = new Map<string, number>();

  /** Fixes a column's width, or with null leaves it to its content again. */
  resize(id: string, width: number | null): void {
    if (width === null) this.dragged.delete(id);
    else this.dragged.set(id, Math.max(pixels(3), Math.round(width)));
  }

  /** Takes note of some rows, and starts afresh if `subject` is another. */
  measure(subject: string, columns: Column[], rows: Row[]): void {
    if (subject !== this.subject) {
      Object.assign(this, { subject, text: 0 });
      this.longest.clear();
    }
    const widen = (known: number, lengths: number[], most: number) => Math.min(most, Math.max(known, ...lengths.map((n) => n + (n % 2))));
    this.text = widen(this.text, rows.map(({ text }) => text.length), 60);
    for (const column of columns) {
      const lengths = rows.map((row) => cellLength(row, column));
      this.longest.set(column.id, widen(this.longest.get(column.id) ?? 0, lengths, isRemark(column) ? 100 : 36));
    }
  }

  /** `header` is the width of a row's header. */
  layOut(columns: Column[], header: number, purpose: Purpose, view: { left: number; width: number }): Layout {
    const many = columns.length > fewColumns;
    const share = pixels(Math.max(this.text, purpose === "typing" ? 24 : 6));
    const roomy = Math.min(Math.floor(0.4 * view.width), purpose === "comparing" ? Infinity : 400);
    const text = this.fixed("text") ?? { least: Math.min(share, many ? Math.max(220, roomy) : 220), share };
    const forRemarks = purpose === "comparing" ? Math.max(pixels(24), view.width - header - text.least) : pixels(18);
    const tracks = columns.map((column) => this.fixed(column.id) ?? this.track(column, many, forRemarks));
    const edges = [header + text.least];
    for (const { least } of tracks) edges.push(edges[edges.length - 1] + least);
    const leastWidth = edges[tracks.length];
    const left = Math.min(view.left, leastWidth - view.width);
    const from = edges.slice(1).filter((edge) => edge <= left).length;
    const to = Math.max(from, edges.slice(0, -1).filter((edge) => edge < left + view.width).length);
    const spell = ({ least, share }: Track) => (share ? `minmax(${least}px, ${share}fr)` : `${least}px`);
    const inView = tracks.slice(from, to).map(spell).join(" ");
    const template = `${header}px ${spell(text)} ${edges[from] - edges[0]}px ${inView} ${leastWidth - edges[to]}px`;
    return { columns: columns.slice(from, to), total: columns.length, skipped: from, template, leastWidth };
  }

  private fixed(id: string): Track | undefined {
    const least = this.dragged.get(id);
    return least === undefined ? undefined : { least, share: 0 };
  }

  private track(column: Column, many: boolean, forRemarks: number): Track {
    const heading = pixels([...column.title].length + arrowChars);
    const share = Math.max(heading, pixels(this.longest.get(column.id) ?? 0));
    const narrowest = isRemark(column) ? forRemarks : pixels(column.kind === "result" || many ? 16 : 12);
    return { least: Math.max(heading, Math.min(share, narrowest), column.kind === "result" ? 130 : 0), share };
  }
}

function isRemark({ kind }: Column): boolean {
  return kind === "expected" || kind === "change";
}
