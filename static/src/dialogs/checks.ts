// A bordered list of findings, each a line that may open to its details.

import { type Child, h } from "../lib/dom";
import { type Behaviour, behaviourDetails, behaviourSummary, type Decorate, differs } from "./behaviour";
import "./dialogs.css";

export function checkLine(title: string, summary: Child, details?: Child, open = false): HTMLElement {
  const head = [h("strong", null, title), summary];
  if (!details) return h("p", { class: "line" }, ...head);
  return h("details", { open }, h("summary", { class: "line" }, ...head), h("div", { tabindex: 0 }, details));
}

/** The line for how one grammar's results differ. */
export function behaviourLine(title: string, b: Behaviour, open: boolean, decorate?: Decorate): HTMLElement {
  return checkLine(title, behaviourSummary(b), differs(b) && behaviourDetails(b, undefined, decorate), open);
}
