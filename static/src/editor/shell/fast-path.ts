// The footer's word on the fast path: the share of rows that took it, or why the grammar does not qualify.

import { fill, h, toast } from "../../lib/dom";
import type { Obstacle } from "../../lib/messages";
import { count, percent, plural, sentence } from "../../lib/text";
import { revealRule } from "../code/address";
import { type Page, part } from "../page";

export function mountFastPath(page: Page): void {
  const { grammar, results, socket, facts } = page;
  const element = part("foot-fast");
  let drawn = "";

  function obstacleButton({ file, line, reason }: Obstacle): HTMLElement {
    const here = file === facts.file;
    const place = line === 0 ? "" : here ? ` (line ${line})` : ` (${file}, line ${line})`;
    const text = `No fast path${place}: ${reason}`;
    function onclick(): void {
      if (line > 0) revealRule(page, file, line);
      toast(sentence(text)); // the footer may have no room for all of it
    }
    return h("button", { class: "truncate", title: text, onclick }, text);
  }

  function share(fast: number, total: number): HTMLElement {
    const title = `${count(fast)} of ${plural(total, "row")} took the fast path. The others took the general engine, as ambiguous rows do in the editor. The results are the same.`;
    return h("span", { title }, `${percent(fast, total)} on the fast path`);
  }

  function draw(): void {
    const { stats } = results;
    const { ok = false, obstacle } = (socket.open && grammar.compiled) || {};
    const counted = ok && !obstacle && !!stats?.total;
    if (counted && !stats.settled) return; // the last share stays, so that it does not flicker
    const state = JSON.stringify([obstacle, counted && [stats.fast, stats.total]]);
    if (state === drawn) return;
    drawn = state;
    fill(element, obstacle ? obstacleButton(obstacle) : counted && share(stats.fast, stats.total));
  }

  grammar.on("compiled", draw);
  results.on("stats", draw);
  socket.on("close", draw);
}
