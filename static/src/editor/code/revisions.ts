// The server speaks of lines in the revision that it compiled. This finds where
// they are now, however much has been typed since.

import type { ChangeDesc, Text } from "@codemirror/state";

interface Revision {
  number: number;
  doc: Text;
  /** From the revision before. */
  changes: ChangeDesc | null;
}

export class Revisions {
  private all: Revision[] = [];

  get current(): number {
    return this.all.at(-1)?.number ?? 0;
  }

  add(number: number, doc: Text, changes: ChangeDesc | null): void {
    this.all.push({ number, doc, changes });
  }

  /** Forgets the revisions that the server will not speak of again. */
  forgetBefore(number: number): void {
    this.all = this.all.filter((revision) => revision.number >= number || revision === this.all.at(-1));
  }

  /** Where a line of a revision starts now; null if it is gone. */
  locate(number: number, line: number): number | null {
    const index = this.all.findLastIndex((revision) => revision.number === number);
    const doc = this.all[index]?.doc;
    if (!doc || line < 1 || line > doc.lines) return null;
    let { from, to } = doc.line(line);
    const empty = from === to;
    for (const { changes } of this.all.slice(index + 1)) {
      from = changes?.mapPos(from, 1) ?? from;
      to = changes?.mapPos(to, -1) ?? to;
    }
    return empty || from < to ? from : null;
  }
}

/** The position of a line and a column, which counts code points from 1. */
export function positionOf(doc: Text, line: number, column: number): number {
  const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  let offset = 0;
  for (let n = 1; n < column && offset < text.length; n++) offset += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return from + offset;
}
