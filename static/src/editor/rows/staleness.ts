// Greys the results while they are not those of the text that is shown, and says why.

import { fill, h } from "../../lib/dom";
import { plural } from "../../lib/text";
import { icon } from "../../widgets/icons";
import type { Page } from "../page";

/** Keeps the results from flickering as one types through a broken state. */
const dimDelay = 300;

/** Returns the notices to lay over the table. */
export function staleNotices({ grammar, socket }: Page): HTMLElement[] {
  const { classList } = document.body;
  const broken = h("button", { class: "stale", "data-command": "problem.next", hidden: true });
  const offline = h("div", { class: "stale offline", hidden: true }, icon("alert"), "Offline · these results may be out of date");
  let dimming = 0;
  socket.on("close", () => {
    classList.add("offline");
    offline.hidden = grammar.goodRevision === 0;
    broken.hidden = true;
  });
  grammar.on("compiled", ({ ok, errors, failure }) => {
    classList.remove("offline");
    offline.hidden = true;
    if (ok) {
      clearTimeout(dimming);
      dimming = 0;
      classList.remove("broken");
    } else {
      dimming ||= window.setTimeout(() => classList.add("broken"), dimDelay);
    }
    broken.hidden = ok || grammar.source.trim() === "";
    const cause = failure ? "An import could not be fetched" : plural(errors, "error");
    fill(broken, icon("alert"), cause + (grammar.goodRevision ? " · showing the last good results" : failure ? "" : " in the grammar"));
  });
  return [broken, offline];
}
