// Each capture's most frequent values. A click on one shows its rows.

import { fill, h } from "../../lib/dom";
import { hueOf } from "../../lib/hues";
import type { ColumnValues, ValueCount } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import type { Page } from "../page";
import { briefValue, prettyValue } from "./pretty";

/** Returns what to call when the tab shows. */
export function mountValues({ results, socket }: Page, element: HTMLElement): () => void {
  function section({ column, distinct, partial, values }: ColumnValues, index: number): HTMLElement {
    const item = ({ value, rows }: ValueCount) => {
      const show = () => results.choose({ filter: "all", group: "", value: { set: true, column, value } });
      const text = h("span", { class: "truncate mono" }, briefValue(value) || "(empty)");
      const button = h("button", { title: prettyValue(value), onclick: show }, text, count(rows));
      button.style.setProperty("--share", `${(100 * rows) / values[0].rows}%`);
      return h("li", null, button);
    };
    const note = partial ? `${count(distinct)}+ values` : plural(distinct, "value");
    return h(
      "section",
      { class: column ? hueOf(index) : "" },
      h("h2", null, h("span", { class: "truncate" }, column || "Result"), h("span", { class: "muted" }, note)),
      h("ul", null, ...values.map(item)),
    );
  }

  async function refresh(): Promise<void> {
    if (element.hidden || (results.stats && !results.stats.settled)) return;
    const columns = results.stats?.matched ? await socket.request("values", { columns: [...results.columns.slice(0, 24), ""] }) : [];
    if (columns.length === 0)
      return void fill(element, h("div", { class: "empty" }, "Once rows match, their most frequent values show here."));
    const emptyLast = [...columns.entries()].sort(([, a], [, b]) => Number(a.distinct === 0) - Number(b.distinct === 0));
    fill(element, h("div", { class: "values" }, ...emptyLast.map(([index, column]) => section(column, index))));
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
