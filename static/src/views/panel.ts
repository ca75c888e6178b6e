// What all tabs have: a toolbar, a body, and a request whose answer fills them.

import { type Child, fill, h } from "../lib/dom";
import { isCancelled, messageOf } from "../lib/errors";
import { localeFixTitle, needsLocale } from "../lib/locale";
import type { ViewParams, Views } from "../lib/messages";
import { count } from "../lib/text";
import { iconButton } from "../widgets/icons";
import { leaveWindow } from "./drawing/fill";
import { type About, highlightOf, where } from "./drawing/scene";
import type { Host } from "./host";
import "./views.css";

/** The views that would show one of a row's readings as if it were the result. */
const VALUED = new Set(["tree", "fragments", "why-not", "why-this"]);

export class Panel {
  private readonly tools = h("div", { class: "view-tools" });
  private readonly body = h("div", { class: "view-body" });
  private readonly root: HTMLElement;
  private serial = 0;

  constructor(
    element: HTMLElement,
    readonly host: Host,
    id: string,
  ) {
    const toolbar = h("div", { class: "toolbar" }, this.tools, h("span", { class: "spinner", "aria-hidden": "true" }));
    this.root = h("div", { class: `view-panel view-${id}` }, toolbar, this.body);
    fill(element, this.root);
  }

  setTools(...children: Child[]): void {
    fill(this.tools, ...children);
  }

  /** Puts an element between the toolbar and the body. */
  setBanner(element: HTMLElement): void {
    this.body.before(element);
  }

  /** Fills the body. Elements that it holds already stay, and so keep the focus. */
  show(...elements: HTMLElement[]): void {
    const { children } = this.body;
    if (children.length !== elements.length || elements.some((element, i) => element !== children[i])) fill(this.body, ...elements);
  }

  /** Says why there is nothing to draw. */
  say(title: string, text: Child, ...actions: Child[]): void {
    this.show(h("div", { class: "empty" }, h("strong", null, title), h("span", null, text), actions.some(Boolean) && h("div", { class: "row" }, ...actions)));
  }

  /** Asks for a view and draws it, unless a later call has come first. `text` is null if that needs a row and has none. */
  load<K extends keyof Views>(kind: K, params: ViewParams, text: string | null, draw: (data: Views[K], current: () => boolean) => void | Promise<void>): void {
    const serial = ++this.serial;
    const current = (): boolean => serial === this.serial;
    const busy = (is: boolean): void => this.root.setAttribute("aria-busy", String(is));
    busy(false);
    if (this.host.revision === 0) return this.say("Waiting for the grammar", "This tab draws once it has compiled without errors, and has parsed the row.");
    if (text === null) return this.say("No row is selected", "Pick a row above, or add a sample.");
    const { row, canEdit } = this.host;
    if (VALUED.has(kind) && needsLocale(row?.message)) {
      return this.say("This row has two readings", row?.message, canEdit && h("button", { class: "btn small primary", type: "button", "data-command": "locale" }, localeFixTitle));
    }
    busy(true);
    this.host
      .request(kind, params, text)
      .then((data) => (current() ? draw(data, current) : undefined))
      .catch((error: unknown) => current() && !isCancelled(error) && this.say("This cannot be drawn", messageOf(error)))
      .finally(() => current() && busy(false));
  }

  /** A button that lights a rule and a span while it is pointed at, and goes to the rule when pressed. */
  link(classes: string, about: Pick<About, "place" | "span" | "name">, ...children: Child[]): HTMLButtonElement {
    const { host } = this;
    const { place } = about;
    const light = (): void => host.highlight(highlightOf(about));
    const dim = (): void => host.highlight(null);
    const onclick = (): void => {
      if (!place) return;
      leaveWindow();
      host.reveal(place.line, place.file);
    };
    const listeners = { onpointerenter: light, onfocus: light, onpointerleave: dim, onblur: dim, onclick };
    return h("button", { class: `view-link ${classes}`, type: "button", title: place && `Go to ${where(place)}`, ...listeners }, ...children);
  }
}

export function button(label: string, onclick: () => void, classes = ""): HTMLButtonElement {
  return h("button", { class: `btn small ${classes}`, type: "button", onclick }, label);
}

/** Two buttons around a text such as "2 of 5". They stay focusable at either end. */
export class Stepper {
  readonly element: HTMLElement;
  private readonly text = h("span", { class: "view-count", "aria-live": "polite" });
  private readonly buttons: HTMLButtonElement[];

  constructor(noun: string, step: (by: number) => void) {
    this.buttons = (["previous", "next"] as const).map((way, i) =>
      iconButton(way, `${i ? "Next" : "Previous"} ${noun}`, () => this.buttons[i].ariaDisabled !== "true" && step(i ? 1 : -1)),
    );
    this.element = h("span", { class: "view-stepper", hidden: true }, this.buttons[0], this.text, this.buttons[1]);
  }

  set(text: string, back: boolean, on: boolean): void {
    this.element.hidden = !back && !on;
    this.text.textContent = text;
    this.buttons[0].ariaDisabled = String(!back);
    this.buttons[1].ariaDisabled = String(!on);
  }
}

let nameFields = 0;

/** A field for the name of a non-terminal, which offers those that there are. */
export class NameField {
  readonly element: HTMLElement;
  readonly input: HTMLInputElement;
  private readonly list = h("datalist", { id: `view-names-${++nameFields}` });
  private offered = "";

  constructor(label: string, choose: (name: string) => void) {
    const chosen = (): void => choose(this.input.value.trim().replace(/^\[|\]$/g, ""));
    this.input = h("input", { class: "small mono view-name", list: this.list.id, "aria-label": label, spellcheck: "false", autocomplete: "off", onchange: chosen });
    this.element = h("span", null, this.input, this.list);
  }

  offer(names: string[]): void {
    const offered = names.join("\n");
    if (offered === this.offered) return;
    this.offered = offered;
    this.list.replaceChildren();
    for (const value of names) this.list.append(h("option", { value }));
  }
}

/** Buttons of which one is pressed, at first the first. */
export class Segments {
  readonly element: HTMLElement;
  private readonly buttons: HTMLButtonElement[];

  constructor(label: string, titles: string[], choose: (index: number) => void) {
    this.buttons = titles.map((title, index) =>
      button(title, () => {
        this.press(index);
        choose(index);
      }),
    );
    this.press(0);
    this.element = h("span", { class: "view-segments", role: "group", "aria-label": label }, ...this.buttons);
  }

  press(index: number): void {
    this.buttons.forEach((each, i) => (each.ariaPressed = String(i === index)));
  }
}

/** "positions 0–120 of 400", or "" if a view covers the whole row. */
export function windowText({ first, last, positions }: { first: number; last: number; positions: number }): string {
  return last - first < positions ? `positions ${count(first)}–${count(last)} of ${count(positions)}` : "";
}

/** A dotted rule whose dots stand out. */
export function dotted(rule: string): Child[] {
  return rule.split("•").flatMap((part, i) => [i > 0 && h("b", null, "•"), part]);
}
