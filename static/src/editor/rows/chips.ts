// Counts that are also filters.

import { h } from "../../lib/dom";
import type { Filter, Stats } from "../../lib/messages";
import { count } from "../../lib/text";
import type { Page } from "../page";

export interface Count {
  filter: Filter;
  title: string;
  /** Undefined where there is no such count. */
  of: (stats: Stats) => number | undefined;
  label: (n: string) => string;
}

/** Makes a button and a command of each count. A count of none is hidden, unless it is the filter. */
export function filterChips({ results, commands }: Page, counts: Count[]): { elements: HTMLElement[]; draw: (stats: Stats | null) => void } {
  // A count is of all rows, so it takes the place of a group or a value.
  const show = (filter: Filter) => results.choose({ filter, error: undefined, group: "", value: undefined });
  const elements = counts.map(({ filter, title }) =>
    h("button", { class: `chip ${filter}`, title: `Show only ${title}`, onclick: () => show(results.watch.filter === filter ? "all" : filter) }),
  );
  commands.add(
    ...counts.map(({ filter, title, of }) => ({
      id: `filter.${filter}`,
      title: `Show only ${title}`,
      when: () => !!results.stats && of(results.stats) !== undefined,
      run: () => show(filter),
    })),
  );

  function draw(stats: Stats | null): void {
    counts.forEach(({ filter, label, of }, i) => {
      const rows = (stats && of(stats)) ?? 0;
      const [chip, text, pressed] = [elements[i], label(count(rows)), results.watch.filter === filter];
      if (chip.textContent === text && chip.ariaPressed === String(pressed)) return;
      Object.assign(chip, { textContent: text, hidden: rows === 0 && !pressed, ariaPressed: String(pressed) });
    });
  }
  return { elements, draw };
}
