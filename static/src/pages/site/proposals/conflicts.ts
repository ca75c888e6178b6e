// The lines that both the draft and a proposal changed, and an editor's choice for each.

import { type Child, h } from "../../../lib/dom";
import { plural } from "../../../lib/text";
import { titled } from "./effects";
import type { Conflict } from "./types";

interface Resolution {
  draft: string;
  proposal: string;
  text: string;
}

/** What the user has decided so far. */
export interface Choices {
  /** By both sides' text, so that a choice outlasts changes elsewhere in the draft. */
  texts: Map<string, string>;
  /** Whether one of them was typed. */
  typed: boolean;
}

export class Conflicts {
  private shown: Conflict[] = [];

  constructor(
    private readonly choices: Choices,
    private readonly editable: boolean,
    private readonly changed: () => void,
  ) {}

  /** Null while some conflict has none. */
  get resolutions(): Resolution[] | null {
    const all = this.shown.map(({ draft, proposal }, i) => ({ draft, proposal, text: this.choices.texts.get(this.keyOf(i)) }));
    return all.every((resolution): resolution is Resolution => resolution.text !== undefined) ? all : null;
  }

  section(conflicts: Conflict[]): Child[] {
    this.shown = conflicts;
    if (conflicts.length === 0) return [];
    const what = this.editable ? "Choose what stands in each place." : "An editor chooses what stands in each place.";
    const note = h("span", { class: "muted" }, `The draft has changed these lines too. ${what} The text and results below take the proposal's side.`);
    return titled(plural(conflicts.length, "conflict"), note, h("div", { class: "stack" }, ...conflicts.map((conflict, i) => this.card(conflict, this.keyOf(i)))));
  }

  private keyOf(index: number): string {
    const { draft, proposal } = this.shown[index];
    const twins = this.shown.slice(0, index).filter((other) => other.draft === draft && other.proposal === proposal);
    return JSON.stringify([draft, proposal, twins.length]);
  }

  private card({ line, base, draft, proposal }: Conflict, key: string): HTMLElement {
    const result = h("textarea", { class: "mono", spellcheck: "false", "aria-label": `The text at line ${line}`, oninput: () => ((this.choices.typed = true), choose(result.value)) });
    const outcome = h("label", { class: "field", hidden: true }, "What will stand there", result);
    const choose = (text: string) => {
      this.choices.texts.set(key, text);
      if (result.value !== text) result.value = text;
      result.rows = Math.min(12, text.split("\n").length);
      outcome.hidden = false;
      for (const option of options) option.ariaPressed = String(option.value === text);
      this.changed();
    };
    const options = Object.entries({ "Keep the draft's": draft, "Take the proposal's": proposal, "Keep both": draft + proposal }).map(([label, value]) =>
      h("button", { class: "btn small", type: "button", value, onclick: (): void => choose(value) }, label),
    );
    const side = (title: string, text: string) => h("div", null, h("h3", null, title), text ? h("pre", { tabindex: 0 }, text) : h("p", { class: "muted" }, "Removed"));
    const earlier = this.choices.texts.get(key);
    if (earlier !== undefined) choose(earlier);
    return h(
      "div",
      { class: "card stack conflict" },
      h("div", { class: "sides" }, side("Before both", base), side(`The draft, line ${line}`, draft), side("The proposal", proposal)),
      this.editable && h("div", { class: "row" }, ...options),
      outcome,
    );
  }
}
