// The difference between two texts, line by line, with who made each change.

import { presentableDiff } from "@codemirror/merge";
import { type Child, h } from "../lib/dom";
import type { Line, Listing } from "../lib/messages";
import { count, plural } from "../lib/text";
import { badge } from "./status";
import "./listing.css";

/** "+3 −1". */
export function listingSummary({ added, removed }: Listing): HTMLElement {
  return h(
    "span",
    { class: "row listing-summary" },
    added > 0 && badge("ok", `+${plural(added, "line")}`),
    removed > 0 && badge("error", `−${plural(removed, "line")}`),
    added + removed === 0 && h("span", { class: "muted" }, "the same"),
  );
}

/** `decorate` gets each line's row, to add to it. */
export function listingTable({ lines, omitted }: Listing, decorate?: (line: Line, row: HTMLTableRowElement) => void): HTMLElement {
  const body = h("tbody");
  const texts = markedTexts(lines);
  let last = 0; // of the earlier text's lines
  lines.forEach((line, i) => {
    if (line.before > last + 1) body.append(h("tr", { class: "gap" }, h("td", { colspan: 4 }, `${plural(line.before - last - 1, "line")} unchanged`)));
    last = line.before || last;
    const [kind, sign] = !line.before ? ["added", "+"] : !line.after ? ["removed", "−"] : ["same", ""];
    const row = h(
      "tr",
      { class: kind },
      h("td", { class: "line-number" }, line.after || line.before),
      h("td", { class: "sign" }, sign),
      h("td", { class: "text" }, h("code", null, ...texts[i])),
      h("td", { class: "aside" }, line.authors?.join(", ")),
    );
    body.append(row);
    decorate?.(line, row);
  });
  return h("div", { class: "listing" }, h("table", null, body), omitted > 0 && h("p", { class: "notice warning" }, `${count(omitted)} more changed lines are too many to show here.`));
}

/** The lines' texts. Where a line gives way to one that is much like it, the words that differ are marked. */
function markedTexts(lines: Line[]): Child[][] {
  const texts = lines.map((line): Child[] => [line.text]);
  for (let i = 0; i < lines.length; i++) {
    const first = i;
    while (lines[i]?.after === 0) i++;
    const removed = i - first;
    while (lines[i]?.before === 0) i++;
    for (let k = first; k < first + removed && k + removed < i; k++) {
      const [old, next] = [lines[k].text, lines[k + removed].text];
      const changes = presentableDiff(old, next, { scanLimit: 500 });
      if (changes.reduce((sum, { fromA, toA }) => sum + toA - fromA, 0) > old.length / 2) continue;
      texts[k] = marked(old, "del", changes.map(({ fromA, toA }) => [fromA, toA]));
      texts[k + removed] = marked(next, "ins", changes.map(({ fromB, toB }) => [fromB, toB]));
    }
  }
  return texts;
}

function marked(text: string, tag: "del" | "ins", ranges: number[][]): Child[] {
  let done = 0;
  const parts = ranges.flatMap(([from, to]) => {
    const before = text.slice(done, from);
    done = to;
    return [before, from < to && h(tag, null, text.slice(from, to))];
  });
  return [...parts, text.slice(done)];
}
