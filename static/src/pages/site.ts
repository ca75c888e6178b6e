// The script of every page but the editor. The server draws the pages; this gives
// their buttons life, and hands each element with data-mount to its module.

import { ignoreSecondClick, messageOf, toast } from "../lib/dom";
import { actions } from "./site/actions";
import { mountSearch } from "./site/search";
import "./site/site.css";
import "./site/library.css";
import "./site/history.css";
import "./site/graph.css";

function report(work: Promise<unknown>): void {
  work.catch((error: unknown) => toast(messageOf(error), "error"));
}

function act(event: Event, selector: string): void {
  const element = event.target instanceof Element && event.target.closest<HTMLElement>(selector);
  if (!element) return;
  event.preventDefault();
  if (element.ariaBusy) return;
  element.ariaBusy = "true";
  report(actions[element.dataset.action ?? ""](element).finally(() => (element.ariaBusy = null)));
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
  graph: async (element) => (await import("./site/graph")).mountGraph(element),
};

for (const element of document.querySelectorAll<HTMLElement>("[data-mount]")) {
  report(Promise.resolve(mounts[element.dataset.mount ?? ""](element)));
}
