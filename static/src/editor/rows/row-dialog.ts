// The dialog that shows all of one row. A sample can be edited there, line ends and all.

import { h, openDialog } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { Row } from "../../lib/messages";
import { count, plural, sentence } from "../../lib/text";
import { resultDifference } from "../../widgets/difference";
import { type Page, parsedColumns } from "../page";
import { editsBetween } from "../sync/difference";
import { rowName } from "./cells";
import { marked } from "./marks";
import { prettyValue } from "./pretty";

const shownChars = 200_000;

export function openRow(page: Page, row: Row, text: string): void {
  const { results } = page;
  const chars = [...text.slice(0, shownChars)];
  const whole = h(
    "div",
    { class: "whole-text", tabindex: 0, role: "group", "aria-label": "Text" },
    ...marked(chars, 0, row.matches),
    text.length > shownChars && "…",
  );
  const names = [...results.columns, "Result"];
  const cell = (value: string, i: number) =>
    h(
      "tr",
      null,
      h("th", { scope: "row", class: i < names.length - 1 ? `capture ${hueOf(i)}` : "" }, names[i]),
      h("td", { class: "mono" }, prettyValue(value)),
    );
  const details = [
    row.message && h("p", { class: "notice warning" }, sentence(row.message)),
    row.status === "no_match" && h("p", { class: "muted" }, "This row does not match."),
    row.status === "match" && h("table", { class: "table" }, h("tbody", null, ...(row.cells ?? []).map(cell))),
    row.difference && resultDifference(row.difference),
  ];
  const body = h("div", { class: "stack" }, whole, ...details);
  const dialog = openDialog(
    `Row ${rowName(row, parsedColumns(page)).join(" ").trim()}${row.status === "match" ? ` · ${plural(row.matches?.length ?? 0, "match", "matches")}` : ""}`,
    body,
  );
  dialog.classList.add("wide");
  whole.querySelector("mark")?.scrollIntoView({ block: "nearest" });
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
