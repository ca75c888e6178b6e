// Each capture's most frequent values. A click on one shows its rows.

import { fill, h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { ColumnValues, ValueCount } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { prettyValue } from "../../lib/values";
import type { Page } from "../page";
import { briefValue } from "./pretty";

/** How many captures show at a time. */
const pageSize = 12;

/** Returns what to call when the tab shows. */
export function mountValues({ results, socket, grammar }: Page, element: HTMLElement): () => void {
  let first = 0;

  function section({ column, distinct, partial, values }: ColumnValues): HTMLElement {
    const item = ({ value, rows }: ValueCount) => {
      const show = () => results.choose({ filter: "all", error: undefined, group: "", value: { set: true, column, value } });
      const text = h("span", { class: "truncate mono" }, briefValue(value) || "(empty)");
      const button = h("button", { title: prettyValue(value), onclick: show }, text, count(rows));
      button.style.setProperty("--share", `${(100 * rows) / values[0].rows}%`);
      return h("li", null, button);
    };
    const all = partial ? `${count(distinct)}+ values` : plural(distinct, "value");
    const note = values.length < distinct ? `${values.length} of ${all}` : all;
    return h(
      "section",
      { class: column ? hueOf(results.columns.indexOf(column)) : "" },
      h("h2", null, h("span", null, column || "Result"), h("span", { class: "muted" }, note)),
      h("ul", null, ...values.map(item)),
    );
  }

  const place = h("span", { class: "muted spacer" });
  const turn = (label: string, by: number) => h("button", { class: "btn small", onclick: () => ((first += by), show()) }, label);
  const pager = h("div", { class: "row more" }, place, turn("Previous", -pageSize), turn("Next", pageSize));
  const sections = h("div", { class: "values" });

  async function refresh(): Promise<void> {
    const { stats } = results;
    if (element.hidden || (stats && !stats.settled)) return;
    if (!stats?.matched) return fill(element, h("div", { class: "empty" }, "Once rows match, their most frequent values show here."));
    const { filled } = stats;
    const pages = Math.ceil(filled.length / pageSize) || 1;
    first = ((Math.round(first / pageSize) + pages) % pages) * pageSize;
    const names = filled.slice(first, first + pageSize);
    place.textContent = `${count(first + 1)}–${count(first + names.length)} of ${plural(filled.length, "capture")}`;
    pager.hidden = pages === 1;
    const columns = await socket.request("values", { columns: [...names, ""] });
    const ofRoot = JSON.stringify(columns.find(({ column }) => column === grammar.settings?.root)?.values);
    fill(sections, ...columns.filter(({ column, values }) => column !== "" || JSON.stringify(values) !== ofRoot).map(section));
    if (!sections.isConnected) fill(element, pager, sections);
  }

  const show = () => void refresh().catch(() => undefined); // the old values stay until the next counts come
  let seen = results.stats;
  results.on("stats", (stats) => {
    if (stats === seen) return;
    seen = stats;
    show();
  });
  return show;
}
