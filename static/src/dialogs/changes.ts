// What the Publish dialog says about the draft's text, its score, and the override.

import { type Child, h } from "../lib/dom";
import type { Listing } from "../lib/messages";
import { f1Text, type ScoreSummary } from "../lib/score";
import { plural } from "../lib/text";
import { listingSummary, listingTable } from "../widgets/listing";
import { checkLine } from "./checks";

export interface Changes {
  latest_version: number;
  text: Listing;
  score?: ScoreSummary;
}

/** The lines of findings. All of a first version's text is new, so that starts closed. */
export function changeLines({ latest_version: latest, text, score }: Changes): Child[] {
  const summary = h("span", { class: "row" }, listingSummary(text), text.authors.length > 0 && h("span", { class: "muted" }, `by ${text.authors.join(", ")}`));
  return [
    checkLine("Text", summary, text.lines.length > 0 && listingTable(text), latest > 0),
    score && checkLine("Score", h("span", null, `F1 ${f1Text(score)} on ${plural(score.rows, "labelled row")}`)),
  ];
}

interface Obstacles {
  failures: unknown[];
  bases?: { failures: unknown[] }[];
  dependents: { name: string; breaks: boolean; after_errors?: unknown[] }[];
}

/** Names what an override lets pass. */
export function overrideLabel({ failures, bases = [], dependents }: Obstacles): string {
  const broken = dependents.filter((dependent) => dependent.breaks);
  const uncompiled = broken.filter((dependent) => dependent.after_errors);
  const failing = broken.filter((dependent) => !dependent.after_errors);
  const named = (some: typeof broken) => (some.length === 1 ? some[0].name : plural(some.length, "dependent"));
  const causes = [
    (failures.length > 0 || bases.some((base) => base.failures.length > 0)) && "examples fail",
    uncompiled.length > 0 && `${named(uncompiled)} would not compile`,
    failing.length > 0 && `examples of ${named(failing)} would fail`,
  ];
  return `Publish although ${new Intl.ListFormat("en").format(causes.filter((cause) => cause !== false))}`;
}
