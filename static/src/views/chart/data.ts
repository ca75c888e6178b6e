// What the three charts share: a list of steps, and how many of them are done.

import type { ChartView } from "../../lib/messages";
import { spanOf, textOf } from "../drawing/lanes";
import type { About, Scene } from "../drawing/scene";

/** The step that was taken last. The tab changes it, and paints again. */
export interface Progress {
  step: number;
}

export interface ChartScene extends Scene {
  /** Makes sure that a step can be seen, and returns its target. */
  disclose(step: number): number;
}

/** A step in a sentence. */
export function narrate({ pieces, labels, steps, first }: ChartView, index: number): string {
  const { op, label, from, to, over, causes, root } = steps[index];
  const text = (start: number): string => (start < to ? `“${textOf(pieces, start, to)}”` : "nothing");
  const awaitedAt = causes ? steps[causes[0]].to : from;
  const end = root ? " The root is complete." : "";
  switch (op) {
    case "predict":
      return `${over} may start at ${first + to}, so its rules join that set.${end}`;
    case "scan":
      return over?.endsWith("[Text]") ? `${text(awaitedAt)} is taken as ${over}, which may go on or end here.${end}` : `${text(awaitedAt)} is ${over}, so the dot moves over it.${end}`;
    case "complete":
      return `${over} covers ${text(awaitedAt)}, so the rule that awaited it at ${first + awaitedAt} moves on.${end}`;
    case "assert":
      return `${over} holds at ${first + to}, so the dot moves over it.${end}`;
    case "constituent":
      return `${labels[label].text} covers ${text(from)}.${end}`;
    case "active":
      return `${labels[label].text} has taken ${text(from)}, and waits.`;
  }
}

export function aboutStep(data: ChartView, index: number): About {
  const { op, label, from, to, again } = data.steps[index];
  const others = again && (op === "active" ? `Rules that share this edge: ${again + 1}` : `Ways in which it comes about: ${again + 1}`);
  const place = data.labels[label];
  return { title: place.text, details: [`Step ${index + 1}: ${narrate(data, index)}`, others || false], place, span: spanOf(data.pieces, from, to) };
}
