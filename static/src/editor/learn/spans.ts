// The arithmetic of marking. Offsets count code points, and marks never overlap.

import type { LabelSpan } from "../../lib/messages";
import type { Span } from "../../views/host";

/** A run of letters or of digits, or any other sign, as the default tokenizer cuts. In scripts without spaces, each character. */
const unspaced = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}ー`;
const word = new RegExp(String.raw`(?:(?![${unspaced}])\p{L}\p{M}*)+|\p{Nd}+|\S\p{M}*|\s+`, "gu");

export function wordsOf(text: string): Span[] {
  let end = 0;
  return [...text.matchAll(word)].flatMap(([found]) => {
    const start = end;
    end += [...found].length;
    return /^\s/.test(found) ? [] : { start, end };
  });
}

export const overlap = (a: Span, b: Span) => a.start < b.end && b.start < a.end;

/** The smallest span that holds all of some, or null if there are none. */
export function around(spans: Span[]): Span | null {
  return spans.reduce<Span | null>((all, { start, end }) => ({ start: Math.min(start, all?.start ?? start), end: Math.max(end, all?.end ?? end) }), null);
}

/** Marks a part of a text as a field, or with no field unmarks it. Another field's mark keeps what lies outside. */
export function withMark(marks: LabelSpan[], chars: string[], part: Span, label?: string): LabelSpan[] {
  const parts = (char: string) => /[\s,;:]/.test(char);
  const rest = marks.flatMap((mark) => {
    if (!overlap(mark, part)) return mark;
    if (mark.label === label) return [];
    const [left, right] = [{ ...mark, end: part.start }, { ...mark, start: part.end }];
    while (left.start < left.end && parts(chars[left.end - 1])) left.end--;
    while (right.start < right.end && parts(chars[right.start])) right.start++;
    return [left, right].filter(({ start, end }) => start < end);
  });
  return (label ? [...rest, { label, start: part.start, end: part.end }] : rest).sort((a, b) => a.start - b.start);
}
