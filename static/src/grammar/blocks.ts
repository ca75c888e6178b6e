// The runs of lines that belong together: the rules of one name, a comment, or examples.

import type { Text } from "@codemirror/state";
import { tokens } from "./syntax";

const goesOn = "…";

/** What a line starts: "[Name]", "#" or "@example"; "" if it stands alone; or else it goes on with the line above. */
function kindOf(doc: Text, number: number): string {
  const { text } = doc.line(number);
  if (text.startsWith("#")) return "#";
  const [first, second] = tokens(text);
  if (!first) return text.trim() === "" ? "" : goesOn;
  if (first.style === "typeName.definition" && /^\+?=$/.test(second?.text ?? "")) return first.text;
  if (first.text === "@example" || first.text === "@reject") return "@example";
  return first.text.startsWith("@") ? "" : goesOn;
}

function lastOf(doc: Text, first: number, kind: string): number {
  let last = first;
  while (last < doc.lines && [kind, kind === "#" ? "#" : goesOn].includes(kindOf(doc, last + 1))) last++;
  return last;
}

/** The last line of the block that starts on a line, if one of several lines does. Lines count from 1. */
export function blockAt(doc: Text, first: number): number | null {
  const kind = kindOf(doc, first);
  if (kind === "" || kind === goesOn) return null;
  let above = first - 1;
  while (above > 0 && kind !== "#" && kindOf(doc, above) === goesOn) above--;
  if (above > 0 && kindOf(doc, above) === kind) return null;
  const last = lastOf(doc, first, kind);
  return last > first ? last : null;
}

/** The first and the last line of each block of several lines. */
export function* blocks(doc: Text): Generator<[number, number]> {
  for (let first = 1; first <= doc.lines; first++) {
    const kind = kindOf(doc, first);
    const last = kind === "" || kind === goesOn ? first : lastOf(doc, first, kind);
    if (last > first) yield [first, last];
    first = last;
  }
}
