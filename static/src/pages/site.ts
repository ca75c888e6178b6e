// The script of every page but the editor. The server draws the pages; this runs
// their buttons, and hands each element with data-mount to its module.

import { ignoreSecondClick } from "../lib/dom";
import { report } from "../lib/errors";
import { actions } from "./site/actions";
import { mountSearch } from "./site/search";
import "./site/site.css";
import "./site/library.css";
import "./site/history.css";
import "./site/proposals.css";
import "./site/graph.css";

function act(event: Event, selector: string): void {
  const element = event.target instanceof Element && event.target.closest<HTMLElement>(selector);
  if (!element) return;
  event.preventDefault();
  if (element.ariaBusy) return;
  element.ariaBusy = "true";
  actions[element.dataset.action ?? ""](element).finally(() => (element.ariaBusy = null)).catch(report);
}

document.addEventListener("click", ignoreSecondClick, { capture: true });
document.addEventListener("click", (event) => act(event, "button[data-action]"));
document.addEventListener("submit", (event) => act(event, "form[data-action]"));

/** The heavy ones load only where they are needed. */
const mounts: Record<string, (element: HTMLElement) => Promise<void> | void> = {
  search: mountSearch,
  welcome: async (element) => (await import("./site/welcome")).mountWelcome(element),
  history: async (element) => (await import("./site/history")).mountHistory(element),
  imports: async (element) => (await import("./site/imports")).mountImports(element),
  proposal: async (element) => (await import("./site/proposals/show")).mountProposal(element),
  writer: async (element) => (await import("./site/proposals/write")).mountWriter(element),
  graph: async (element) => (await import("./site/graph")).mountGraph(element),
};

for (const element of document.querySelectorAll<HTMLElement>("[data-mount]")) {
  Promise.resolve(mounts[element.dataset.mount ?? ""](element)).catch(report);
}
