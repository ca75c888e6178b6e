// Shares the table's width among its columns by what they hold.

import type { Row } from "../../lib/messages";

export const charWidth = 7.25;
const padding = 17;
/** With more captures the table scrolls sideways anyway, so the text need not be narrow. */
const fewCaptures = 4;

function pixels(chars: number): number {
  return Math.ceil(chars * charWidth + padding);
}

/** Columns widen for the rows that come into view and never narrow, so that the table holds still. */
export class Columns {
  private subject = "";
  /** The longest text, captures and result so far, in characters rounded up to even. */
  private longest: number[] = [];

  /** Takes note of some rows, and starts afresh if `subject` is another. */
  measure(subject: string, captures: number, rows: (Row | undefined)[]): void {
    if (subject !== this.subject) [this.subject, this.longest] = [subject, Array<number>(captures + 2).fill(0)];
    for (const row of rows) {
      if (!row) continue;
      const cells = row.cells?.length === captures + 1 ? row.cells : [];
      [row.text, ...cells].forEach(({ length }, i) => {
        this.longest[i] = Math.max(this.longest[i], Math.min(length + (length % 2), i === 0 ? 60 : 36));
      });
    }
  }

  /** Each column's least width in pixels, and its share of the whole. `editable` leaves room to type a text. */
  tracks(editable: boolean): { least: number; share: number }[] {
    const last = this.longest.length - 1;
    return this.longest.map((chars, i) => {
      const share = pixels(Math.max(chars, i === 0 && editable ? 40 : 6));
      if (i === 0) return { least: Math.min(share, last - 1 > fewCaptures ? 400 : 220), share };
      return { least: i === last ? 130 : Math.max(72, Math.min(share, pixels(10))), share };
    });
  }
}
