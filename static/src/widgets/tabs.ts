// A strip of tabs that works by keyboard.

import { h } from "../lib/dom";
import { Emitter } from "../lib/emitter";

export class Tabs extends Emitter<{ show: string }> {
  readonly element: HTMLElement;
  current = "";
  private readonly buttons = new Map<string, HTMLElement>();

  constructor(
    label: string,
    tabs: { id: string; title: string }[],
    private readonly panel: HTMLElement,
  ) {
    super();
    panel.setAttribute("role", "tabpanel");
    for (const { id, title } of tabs) {
      this.buttons.set(
        id,
        h("button", { id: `tab-${id}`, role: "tab", onclick: () => this.show(id) }, title, h("span", { class: "tally" })),
      );
    }
    this.element = h("div", { class: "tabs", role: "tablist", "aria-label": label }, ...this.buttons.values());
    this.element.addEventListener("keydown", (event) => {
      const ids = [...this.buttons].flatMap(([id, button]) => (button.hidden ? [] : id));
      const at = ids.indexOf(this.current);
      const to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      this.show(ids.at(to % ids.length) ?? "");
      this.focus();
    });
  }

  /** Shows a tab, or the first if there is no such tab. */
  show(wanted: string | null): void {
    const id = wanted !== null && this.buttons.has(wanted) ? wanted : [...this.buttons.keys()][0];
    this.current = id;
    for (const [other, button] of this.buttons) {
      button.setAttribute("aria-selected", String(other === id));
      button.tabIndex = other === id ? 0 : -1;
    }
    this.offer(id, true);
    this.panel.setAttribute("aria-labelledby", `tab-${id}`);
    this.emit("show", id);
  }

  /** Puts a tab in the strip, or takes it out. The current one always stays. */
  offer(id: string, offered: boolean): void {
    const button = this.buttons.get(id);
    if (button) button.hidden = !offered && id !== this.current;
  }

  isOffered(id: string): boolean {
    return this.buttons.get(id)?.hidden === false;
  }

  focus(): void {
    this.buttons.get(this.current)?.focus();
  }

  /** Puts a count beside a tab's title. */
  tally(id: string, text: string, kind = ""): void {
    const tally = this.buttons.get(id)?.lastElementChild;
    if (!tally || (tally.textContent === text && tally.className === `tally ${kind}`)) return;
    tally.textContent = text;
    tally.className = `tally ${kind}`;
  }
}
