// The line above the table: the match rate, and the counts, which are also the filters.

import { fill, h } from "../../lib/dom";
import type { Filter, Stats } from "../../lib/messages";
import { count } from "../../lib/text";
import { icon } from "../../widgets/icons";
import { asMenuButton } from "../../widgets/palette";
import type { Page } from "../page";
import { prettyValue } from "./pretty";

const filters: { filter: Filter & keyof Stats; title: string; label: (n: string) => string }[] = [
  { filter: "matched", title: "matched rows", label: (n) => `${n} matched` },
  { filter: "unmatched", title: "unmatched rows", label: (n) => `${n} unmatched` },
  { filter: "ambiguous", title: "ambiguous rows", label: (n) => `${n} ambiguous` },
  { filter: "limit", title: "rows that reached a limit or failed", label: (n) => `${n} failed` },
  { filter: "gained", title: "gained rows", label: (n) => `+${n} gained` },
  { filter: "lost", title: "lost rows", label: (n) => `−${n} lost` },
  { filter: "changed", title: "changed rows", label: (n) => `${n} changed` },
  { filter: "tree", title: "rows with another tree", label: (n) => `${n} with another tree` },
];

/** Never rounds to all or none unless it is so. */
function percent(part: number, whole: number): string {
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  const rate = Math.max(0.1, Math.floor((1000 * part) / whole) / 10); // down, as `espalier run` does
  return `${rate.toFixed(whole < 100 ? 0 : 1)}%`;
}

export function mountSummary(page: Page, element: HTMLElement): void {
  const { results, commands, facts, socket, config } = page;
  const toggle = (filter: Filter) => results.choose({ filter: results.watch.filter === filter ? "all" : filter });
  const rate = h("strong", { class: "rate", title: "The share of rows that match" });
  const chips = filters.map(({ filter, title }) =>
    h("button", { class: `chip ${filter}`, title: `Show only ${title}`, onclick: () => toggle(filter) }),
  );
  const narrowed = h("button", {
    class: "chip",
    "aria-pressed": "true",
    title: "Remove this filter",
    onclick: () => results.choose({ value: undefined, group: "" }),
  });
  const waiting = h("span", { class: "muted row" });
  const baseline = asMenuButton(h("button", { class: "btn ghost small" }), commands, ["baseline.pin", "baseline.drop"]);
  const progress = h("div", { class: "progress" });
  fill(element, rate, h("div", { class: "chips" }, ...chips, narrowed, waiting), baseline, progress);
  /** The counts stay while the next run is under way, so that they do not flicker. */
  let counts: Stats | null = null;
  let drawn = "";

  function draw(): void {
    const { stats, watch } = results;
    if (!stats || stats.settled || !counts?.settled || counts.total !== stats.total) counts = stats;
    if (stats?.settled && stats.done === stats.total) element.dataset.revision = String(stats.revision); // for whoever times the page
    const share = stats?.done ? percent(stats.matched, stats.done) : "–";
    if (rate.textContent !== share) rate.textContent = share;
    progress.style.scale = `${stats && stats.done < stats.total ? stats.done / stats.total : 0} 1`;
    const slow = stats?.settled ? stats.total - stats.done : 0;
    const numbers = filters.map(({ filter }) => counts?.[filter]);
    const state = JSON.stringify([numbers, slow, watch.filter, watch.value, watch.group]);
    if (state !== drawn) drawChips(slow);
    drawn = state;
  }

  function drawChips(slow: number): void {
    const { watch } = results;
    filters.forEach(({ filter, label }, i) => {
      chips[i].textContent = label(count(counts?.[filter] ?? 0));
      chips[i].hidden = !counts?.[filter] && watch.filter !== filter;
      chips[i].setAttribute("aria-pressed", String(watch.filter === filter));
    });
    narrowed.hidden = !watch.value && !watch.group;
    fill(
      narrowed,
      h(
        "span",
        { class: "truncate" },
        watch.value ? `${watch.value.column || "Result"} = ${prettyValue(watch.value.value)}` : results.groupLabel,
      ),
      icon("cross"),
    );
    waiting.hidden = slow === 0;
    fill(waiting, h("span", { class: "spinner" }), `${count(slow)} slow`);
  }

  function drawBaseline(): void {
    fill(
      baseline,
      facts.pinned ? "vs baseline" : facts.baseline ? `vs v${facts.latest}` : "Compare",
      config.canEdit && icon("chevron"),
    );
    baseline.title = facts.baseline
      ? `Rows are compared with ${facts.baseline}`
      : "Save a baseline to see which rows your edits change";
    baseline.hidden = !config.canEdit && !facts.baseline;
    baseline.inert = !config.canEdit;
  }

  results.on("stats", draw);
  socket.on("facts", drawBaseline);
  draw();
  drawBaseline();
  commands.add(
    ...filters.map(({ filter, title }) => ({
      id: `filter.${filter}`,
      title: `Show only ${title}`,
      run: () => results.choose({ filter }),
    })),
    {
      id: "baseline.pin",
      title: "Save the current results as the baseline",
      when: () => config.canEdit,
      run: () => socket.request("pin", {}),
    },
    {
      id: "baseline.drop",
      title: "Clear the saved baseline",
      when: () => config.canEdit && facts.pinned,
      run: () => socket.request("pin", { drop: true }),
    },
  );
}
