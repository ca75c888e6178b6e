// What a proposed change does to a grammar's text and results.

import type { Row } from "../../../dialogs/behaviour";
import { behaviourLine, checkLine } from "../../../dialogs/checks";
import { type Child, h } from "../../../lib/dom";
import type { Listing } from "../../../lib/messages";
import { plural } from "../../../lib/text";
import { listingSummary, listingTable } from "../../../widgets/listing";
import type { Threads } from "./threads";
import type { Results } from "./types";

export function titled(title: string, note: Child, ...content: Child[]): Child[] {
  return [h("div", { class: "section-title" }, h("h2", null, title), note), ...content];
}

export function textSection(listing: Listing, threads?: Threads): Child[] {
  const table = listingTable(listing, ({ before, after, text }, row) => threads?.attach({ where: after ? "after" : "before", number: after || before, text }, row));
  return titled("Text", listingSummary(listing), listing.lines.length > 0 && h("div", { class: "framed" }, table));
}

export function resultsSection(name: string, results: Results, threads?: Threads): Child[] {
  const decorate = (grammar?: string) => (found: Row, row: HTMLTableRowElement) =>
    threads?.attach({ where: found.where, number: found.row, text: found.text, grammar }, row);
  const hidden = results.hidden_dependents;
  const note = results.as_proposed && h("span", { class: "muted" }, "The draft has errors now, so these are of the text as it was proposed.");
  return titled(
    "Results",
    note,
    h(
      "div",
      { class: "checks" },
      behaviourLine(name, results.behaviour, true, decorate()),
      ...results.dependents.map((dependent) => behaviourLine(`${dependent.name}, which uses it`, dependent, true, decorate(dependent.name))),
      hidden > 0 && checkLine(`${plural(hidden, "other")} using it`, h("span", { class: "muted" }, "private, and so not run")),
    ),
  );
}
