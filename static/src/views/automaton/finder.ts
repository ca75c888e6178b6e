// The search for states, by the names and words in their rules.

import { fill, h } from "../../lib/dom";
import { isCancelled, messageOf } from "../../lib/errors";
import type { Find, FindsView } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { clipRule } from "../drawing/measure";
import type { Host } from "../host";
import { dotted } from "../panel";

const PAUSE = 150;

export class Finder {
  readonly input = h("input", { class: "small mono automaton-find", type: "search", placeholder: "Find a name or word", "aria-label": "Find a state by a name or word", spellcheck: "false" });
  readonly list = h("div", { class: "automaton-finds", role: "group", "aria-label": "States found", hidden: true });
  private timer = 0;

  constructor(
    private readonly host: Host,
    private readonly choose: (find: Find) => void,
  ) {
    this.input.addEventListener("input", () => {
      this.close();
      this.timer = window.setTimeout(() => void this.search(), PAUSE);
    });
    for (const element of [this.input, this.list]) {
      element.addEventListener("keydown", (event) => this.key(event));
      element.addEventListener("focusout", (event) => this.holds(event.relatedTarget) || this.close());
    }
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // Safari would take the focus from the field, and give it to nothing.
  }

  close(): void {
    clearTimeout(this.timer);
    this.list.hidden = true;
  }

  private holds(target: EventTarget | null): boolean {
    return target === this.input || (target instanceof Node && this.list.contains(target));
  }

  private key(event: KeyboardEvent): void {
    const buttons = this.list.hidden ? [] : [...this.list.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const typed = event.target === this.input;
    if (this.list.hidden && (step || event.key === "Enter")) void this.search().then(() => event.key === "Enter" && this.list.querySelector("button")?.click());
    else if (step) (buttons[buttons.indexOf(event.target as HTMLButtonElement) + step] ?? this.input).focus();
    else if (event.key === "Enter" && typed) buttons[0]?.click();
    else if (event.key === "Escape" && !this.list.hidden) {
      this.input.focus();
      this.close();
    } else return;
    event.preventDefault();
  }

  private async search(): Promise<void> {
    const name = this.input.value.trim();
    this.close();
    fill(this.list);
    if (name === "") return;
    try {
      const found = await this.host.request("finds", { name, match: this.host.row?.match });
      if (name !== this.input.value.trim()) return;
      this.show(found);
    } catch (error) {
      if (isCancelled(error)) return;
      fill(this.list, h("p", { role: "status" }, messageOf(error)));
    }
    this.list.hidden = !this.holds(document.activeElement);
  }

  private show({ finds, total }: FindsView): void {
    const entry = (find: Find): HTMLElement => {
      const onclick = (): void => {
        this.input.focus();
        this.close();
        this.choose(find);
      };
      const badge = find.used && this.host.row && h("span", { class: "badge ok" }, "used");
      return h("button", { class: "view-link why-rule", type: "button", title: find.text, onclick }, h("span", { class: "truncate spacer" }, ...dotted(clipRule(find.text))), badge);
    };
    const status = total === 0 ? "No rule that the root reaches has this." : `${finds.length < total ? `${count(finds.length)} of ` : ""}${plural(total, "rule")}`;
    fill(this.list, h("p", { class: "muted", role: "status" }, status), ...finds.map(entry));
  }
}
