// The dialog that shows all of one row. A sample can be edited there, line ends and all.

import { type Child, fill, h, openDialog } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Row } from "../../lib/messages";
import { count, oneLine, plural, sentence } from "../../lib/text";
import { treeCount } from "../../lib/values";
import { changeBadge, indentedValue, resultDifference } from "../../widgets/difference";
import { type Page, parsedColumns } from "../page";
import { editsBetween } from "../sync/difference";
import { rowName } from "./cells";
import { marked } from "./marks";
import { spellNow } from "./now";
import { cutNote } from "./pretty";
import { uncheckedNote } from "./remarks";

const shownChars = 200_000;

/** A row's text with its matches marked, and what that leaves out. */
export function wholeText(row: Row, text: string, names: string[]): HTMLElement {
  const chars = [...text];
  const { matches = [], match_count: allMatches = 0, capture_count: allCaptures = 0 } = row;
  const captures = matches.reduce((sum, match) => sum + (match.captures?.length ?? 0), 0);
  const cuts = [
    chars.length > shownChars && `${count(shownChars)} of ${count(chars.length)} characters are shown.`,
    matches.length < allMatches && `${count(matches.length)} of ${count(allMatches)} matches are marked.`,
    captures < allCaptures && `${count(captures)} of ${count(allCaptures)} captures are marked.`,
  ].filter(Boolean);
  const whole = h("div", { class: "whole-text", tabindex: 0, role: "group", "aria-label": "Text" }, ...marked(chars.slice(0, shownChars), 0, names, matches));
  return h("div", null, whole, cuts.length > 0 && h("small", { class: "muted" }, cuts.join(" ")));
}

/** The cells that hold something. */
function valueTable(row: Row, captures: string[]): HTMLElement {
  const line = (cell: string, i: number) =>
    (cell !== "" || i === captures.length) &&
    h(
      "tr",
      null,
      h("th", { scope: "row", class: i < captures.length ? `capture ${hueOf(i)}` : "" }, captures[i] ?? "Result"),
      h("td", { class: "mono" }, h("small", { class: "muted" }, cutNote(row, i)), /^[{[]/.test(cell) ? indentedValue(cell) : oneLine(cell)),
    );
  return h("table", { class: "table" }, h("tbody", null, ...(row.cells ?? []).map(line)));
}

function verdict({ label }: Row): Child[] {
  if (!label?.verdict) return [];
  const heads = ["Error", "Expected", "Got"].map((title) => h("th", { scope: "col" }, title));
  const value = (text: string) => h("td", { class: text ? "mono" : "muted" }, oneLine(text) || "nothing");
  const lines = label.mistakes.map(({ title, field, kind, expected, got }) =>
    h("tr", null, h("td", null, field && (kind === "no_match" || kind === "failed") ? `${field}: ${title}` : title), value(expected), value(got)),
  );
  return [
    h("h3", null, label.verdict === "right" ? "Right, by its label" : "Wrong, by its label"),
    lines.length > 0 && h("table", { class: "table" }, h("thead", null, h("tr", null, ...heads)), h("tbody", null, ...lines)),
    lines.length < label.mistake_count && h("p", { class: "muted" }, `${count(lines.length)} of ${plural(label.mistake_count, "error")} are listed.`),
    label.open.length > 0 && h("p", { class: "muted" }, uncheckedNote(label)),
  ];
}

function change({ difference, effect, change_count: all = 0 }: Row): Child[] {
  if (!difference) return [];
  const title = effect ? `${effect === "better" ? "Better" : "Worse"} than the baseline ` : "Since the baseline ";
  const listed = difference.fields?.length ?? 0;
  const cut = listed < all && h("p", { class: "muted" }, `${count(listed)} of ${count(all)} changed fields are listed.`);
  return [h("h3", null, title, changeBadge(difference.change)), resultDifference(difference), cut];
}

/** Shows a row, and follows its result, which may still be on its way. */
export function openRow(page: Page, first: Row, text: string): void {
  const { results } = page;
  const body = h("div", { class: "stack row-details" });
  const name = `Row ${rowName(first, parsedColumns(page)).join(" ").trim()}`;
  const dialog = openDialog(name, body);
  dialog.classList.add("wide");
  let drawn = "";

  function draw(row: Row | null): void {
    if (row?.index !== first.index || JSON.stringify(row) === drawn) return;
    if (drawn && results.watch.data === "samples" && page.samples.texts[row.index] !== text) return;
    drawn = JSON.stringify(row);
    const title = [name, row.now && `written ${spellNow(row.now)}`, row.match_count && plural(row.match_count, "match", "matches"), row.ambiguous && `${treeCount(row.trees ?? "")} trees`];
    dialog.querySelector("h2")?.replaceChildren(title.filter(Boolean).join(" · "));
    const details = [
      row.message && h("p", { class: "notice warning" }, sentence(row.message)),
      row.status === "pending" && h("p", { class: "muted" }, "This row is being parsed."),
      row.status === "no_match" && h("p", { class: "muted" }, "This row does not match."),
      row.status === "match" && valueTable(row, results.columns),
    ];
    fill(body, wholeText(row, text, results.columns), ...verdict(row), ...change(row), ...details);
    body.querySelector("mark")?.scrollIntoView({ block: "nearest" });
  }

  draw(first);
  dialog.addEventListener("close", results.on("rows", () => draw(results.selected)));
  if (results.watch.data !== "samples") return;
  const edit = () => (dialog.close(), page.commands.run("sample.write"));
  dialog.append(h("footer", null, h("button", { class: "btn", onclick: edit }, "Edit")));
}

/** Edits a sample that is too long for its row. The text has the focus at once, so that no key is lost. */
export function editInDialog({ samples }: Page, index: number): void {
  const area = h("textarea", { class: "mono", rows: 14, spellcheck: "false", autofocus: true, "aria-label": "Sample" });
  area.value = samples.texts[index];
  area.addEventListener("input", () => samples.editing !== null && samples.set(samples.editing, area.value));
  const done = h("button", { class: "btn primary", onclick: () => dialog.close() }, "Done");
  const dialog = openDialog(`Sample ${count(index + 1)}`, h("div", { class: "stack" }, area), h("footer", null, done));
  dialog.classList.add("wide");
  samples.editing = index;
  const stop = samples.on("change", ({ remote }) => {
    if (!remote || samples.editing === null) return;
    const text = samples.texts[samples.editing].replace(/\r\n?/g, "\n"); // as a textarea holds it
    for (const { from, to, insert } of editsBetween(area.value, text).reverse()) area.setRangeText(insert, from, to);
  });
  dialog.addEventListener("close", () => {
    stop();
    samples.editing = null;
  });
}
