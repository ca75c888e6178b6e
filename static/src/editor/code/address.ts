// Keeps the line and the row in the page's address, and makes each jump a step of the browser's history.

import { EditorView } from "@codemirror/view";
import { addressOf, type Spot, spotIn, withSpot } from "../../lib/address";
import { toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import type { Location } from "../../lib/messages";
import { count } from "../../lib/text";
import type { Page } from "../page";
import { positionOf } from "./revisions";

/** Browsers limit how often the address may change. */
const pause = 400;

/** The file is "" for this grammar, and then `from` and `to`, if given, are selected. */
export type Destination = Pick<Location, "file" | "line"> & Partial<Location>;

let timer = 0;

function spotOf({ grammar, results }: Page): Spot {
  const { doc, selection } = grammar.view.state;
  const line = doc.lineAt(selection.main.from);
  const column = Array.from(line.text.slice(0, selection.main.from - line.from)).length + 1;
  const spot: Spot = selection.main.from > 0 ? { line: line.number, column: column > 1 ? column : 0 } : {};
  const { index } = results;
  if (index !== null && results.watch.data === "corpus") spot.row = index + 1;
  else if (index) spot.sample = index + 1;
  return spot;
}

function record(page: Page, how: "replaceState" | "pushState" = "replaceState"): void {
  clearTimeout(timer);
  timer = 0;
  const search = withSpot(location.search, spotOf(page));
  if (search !== location.search) history[how](null, "", location.pathname + search);
}

function show({ grammar: { view } }: Page, anchor: number, head = anchor): void {
  const { top, bottom } = view.scrollDOM.getBoundingClientRect();
  const at = view.coordsAtPos(anchor);
  const y = at && at.top >= top && at.bottom <= bottom ? "nearest" : "center";
  view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(anchor, { y }) });
  view.focus();
}

/** Goes to a place in this grammar or another, so that Back returns. */
export async function jump(page: Page, { file, line, column = 1, from, to }: Destination): Promise<void> {
  const { grammar, facts, config } = page;
  record(page);
  if (file === "" || file === facts.file) {
    const { doc } = grammar.view.state;
    if (file === "" && from !== undefined && to !== undefined && to <= doc.length) show(page, from, to);
    else show(page, positionOf(doc, line, column));
    return record(page, "pushState");
  }
  await page.whenSaved().catch(() => undefined); // the browser keeps what is not saved
  const address = new URL(addressOf(file, { line, column: column > 1 ? column : 0 }), location.href);
  if (config.share) address.searchParams.set("share", config.share);
  location.assign(address);
}

/** Opens a line of an import as it was compiled: in its draft, if that is where it is worked on. */
export async function openImport(page: Page, file: string, line: number): Promise<void> {
  const { locations } = await page.grammar.ask("follow", { file, line });
  await jump(page, locations[0]);
}

/** Goes to a line of the last good grammar, wherever it is now. The file is "" or the name of this grammar, or that of an import. */
export function revealRule(page: Page, file: string, line: number): void {
  const { grammar, facts } = page;
  if (file !== "" && file !== facts.file) openImport(page, file, line).catch(report);
  else grammar.goTo(grammar.revisions.locate(grammar.goodRevision, line) ?? 0);
}

function restore(page: Page, { line, column = 1, row, sample }: Spot): void {
  const { grammar, results, samples, facts } = page;
  if (line) show(page, positionOf(grammar.view.state.doc, line, column));
  const [data, number, total] = row ? (["corpus", row, facts.corpus?.rows ?? 0] as const) : (["samples", sample, samples.texts.length] as const);
  if (!number || (results.watch.data === data && results.index === number - 1)) return;
  if (number <= total) results.reveal(data, number - 1);
  else toast(`There is no ${row ? "row" : "sample"} ${count(number)} here.`, "error");
}

export function mountAddress(page: Page): void {
  const { grammar, samples, results, commands } = page;
  const later = () => (timer ||= window.setTimeout(() => record(page), pause));
  let arrived = false;
  function arrive(): void {
    if (arrived || !grammar.text.ready || !samples.text.ready) return;
    arrived = true;
    restore(page, spotIn(location.search));
    grammar.on("update", ({ selectionSet, docChanged }) => (selectionSet || docChanged) && later());
    results.on("rows", () => results.index !== null && later());
    addEventListener("popstate", () => location.hash === "" && restore(page, { line: 1, ...spotIn(location.search) }));
  }
  grammar.text.on("ready", arrive);
  samples.text.on("ready", arrive);
  commands.add(
    { id: "back", title: "Go back", key: "Alt-ArrowLeft", run: () => history.back() },
    { id: "forward", title: "Go forward", key: "Alt-ArrowRight", run: () => history.forward() },
  );
}
