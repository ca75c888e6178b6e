// Compares two points of a grammar's history: their text side by side, and their behaviour.

import { MergeView } from "@codemirror/merge";
import { EditorView } from "@codemirror/view";
import { type Behaviour, behaviourDetails, behaviourSummary } from "../../dialogs/behaviour";
import { api, query } from "../../lib/api";
import { type Child, fill, h } from "../../lib/dom";
import { errorNotice } from "../../lib/errors";
import { pending } from "../../widgets/status";
import { readOnly } from "./viewer";

/** "draft", a version such as "3", or a replaced draft such as "r12". */
interface Point {
  id: string;
  label: string;
  link: HTMLElement;
}

const isVersion = (id: string) => /^\d/.test(id);

export function mountHistory(root: HTMLElement): void {
  const pane = root.querySelector(".comparison");
  if (!pane) return;
  const name = root.dataset.name ?? "";
  const points = [...root.querySelectorAll<HTMLElement>("[data-point]")].map(
    (link): Point => ({ id: link.dataset.point ?? "", label: link.querySelector("strong")?.innerText ?? "", link }),
  );
  let leaving = new AbortController();

  const go = (address: string) => {
    history.pushState(null, "", address);
    draw();
  };
  const draw = () => {
    leaving.abort();
    leaving = new AbortController();
    const chosen = (parameter: string) => points.find((point) => point.id === new URLSearchParams(location.search).get(parameter));
    const shown = chosen("show") ?? points[0];
    const base = chosen("against") ?? usualBase(points, shown);
    for (const point of points) point.link.ariaCurrent = point === shown ? "true" : null;

    const options = points.map((point) => h("option", { value: point.id, selected: point === base }, point === shown ? "nothing" : point.label));
    const against = h("select", { onchange: () => go(query({ show: shown.id, against: against.value })) }, ...options);
    const [text, behaviour] = [h("div", { class: "diff" }), h("section", { class: "changes", hidden: base === shown })];
    const heading = h("div", { class: "heading" }, h("h2", null, shown.label), h("label", { class: "row muted" }, "compared with", against));
    heading.append(h("span", { class: "spacer" }), h("div", { class: "row" }, ...buttons(name, shown, "editable" in root.dataset)));
    fill(pane, heading, text, behaviour);

    const { signal } = leaving;
    const route = (withBehaviour: string) => `GET /grammars/${name}/diff${query({ from: base.id, to: shown.id, behaviour: withBehaviour })}`;
    const failed = (place: Element) => (error: unknown) => fill(place, errorNotice(error));
    api<Texts>(route("0"), undefined, { signal }).then((texts) => showTexts(text, texts, base, shown, signal), failed(text));
    if (base === shown) return;
    fill(behaviour, pending("Running both on the samples, the examples and the corpus…"));
    api<{ behaviour: Behaviour }>(route("1"), undefined, { signal }).then(({ behaviour: b }) => {
      fill(behaviour, h("div", { class: "section-title" }, h("h2", null, "Behaviour"), behaviourSummary(b)), behaviourDetails(b));
    }, failed(behaviour));
  };

  for (const { id, link } of points) {
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      go(query({ show: id }));
    });
  }
  addEventListener("popstate", draw);
  draw();
}

/** A version is compared with the one before, the draft with the latest, and a replaced draft with the draft. */
function usualBase(points: Point[], shown: Point): Point {
  if (shown.id.startsWith("r")) return points[0];
  return points.slice(points.indexOf(shown) + 1).find((point) => isVersion(point.id)) ?? shown;
}

function buttons(name: string, { id, label }: Point, editable: boolean): Child[] {
  const restore = `POST /grammars/${name}/${isVersion(id) ? `versions/${id}` : `replaced/${id.slice(1)}`}/restore`;
  const confirm = `The draft will be replaced by ${label.toLowerCase()}. What it holds now stays in the history, and no sample is removed.`;
  const action = (text: string, data: Record<string, string>) => h("button", { class: "btn", type: "button", ...data }, text);
  return [
    isVersion(id) && h("a", { class: "btn", href: `/g/${name}/v/${id}` }, "Open"),
    isVersion(id) && h("a", { class: "btn", href: `/api/v1/grammars/${name}/export?version=${id}` }, "Download"),
    isVersion(id) && action("Make a copy", { "data-action": "create", "data-from": `${name}@${id}` }),
    id !== "draft" && editable && action("Restore", { "data-action": "call", "data-call": restore, "data-confirm": confirm, "data-then": `/g/${name}` }),
  ];
}

interface Texts {
  from: string;
  to: string;
}

function showTexts(parent: HTMLElement, { from, to }: Texts, base: Point, shown: Point, signal: AbortSignal): void {
  const side = (doc: string, point: Point) => ({ doc, extensions: [readOnly(point.label), EditorView.lineWrapping] });
  const title = (text: string) => h("span", null, text);
  const same = from === to;
  const titles = same ? [title(base === shown ? shown.label : `${shown.label} has the same text as ${base.label.toLowerCase()}`)] : [title(base.label), title(shown.label)];
  fill(parent, h("header", null, ...titles));
  const view = same
    ? new EditorView({ parent, ...side(to, shown) })
    : new MergeView({ parent, a: side(from, base), b: side(to, shown), collapseUnchanged: { margin: 3, minSize: 6 }, diffConfig: { scanLimit: 5000, timeout: 500 } });
  signal.addEventListener("abort", () => view.destroy());
}
