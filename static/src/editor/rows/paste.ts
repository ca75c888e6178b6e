// Pasted lines become a sample each, with an offer to make them one after all.

import { fill, h } from "../../lib/dom";
import { Emitter } from "../../lib/emitter";
import { count, filledLines } from "../../lib/text";
import { iconButton } from "../../widgets/icons";
import { type Page, part } from "../page";
import { unfiltered } from "./results";

/** Hears of a text that is pasted in the pane of the rows, but not in a field. */
export function onPaste(take: (text: string) => unknown): void {
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    const focus = document.activeElement;
    if (text && part("pane-data").contains(focus) && !focus?.closest("input, .cm-editor")) take(text);
  });
}

export class Paster extends Emitter<{ joined: number }> {
  readonly offer = h("div", { class: "paste-offer", role: "status", hidden: true });
  /** The samples that the last paste made, and the one that they could be. Any other change ends the offer. */
  private last: { index: number; length: number; whole: string } | null = null;

  constructor(private readonly page: Page) {
    super();
    page.samples.on("change", () => this.withdraw());
    page.results.on("list", () => page.results.watch.data === "samples" || this.withdraw());
    onPaste((text) => page.results.watch.data === "samples" && this.append(text));
    const when = () => this.last !== null;
    page.commands.add({ id: "sample.join", title: "Make the pasted lines one sample", when, run: () => this.join() });
  }

  /** Adds a text's lines after the last sample. */
  private append(text: string): void {
    const { samples, results } = this.page;
    const index = samples.texts.length;
    const texts = this.split(text);
    if (!samples.insert(texts)) return;
    this.offerToJoin(index, texts.length, text);
    if (!results.local) results.choose(unfiltered);
    results.seek(index);
  }

  /** Pastes between two parts of a sample. It returns what goes there, and adds the other lines after that sample. */
  within(index: number, before: string, text: string, after: string): string {
    const [first = "", ...rest] = this.split(text);
    const add = () => this.page.samples.insert(rest, index + 1) && this.offerToJoin(index, rest.length + 1, before + text.replace(/[\r\n]+$/, "") + after);
    if (rest.length > 0) queueMicrotask(add);
    return first;
  }

  private split(text: string): string[] {
    const lines = filledLines(text);
    if (this.page.grammar.settings?.input === "html") return [text];
    return lines.length > 0 ? lines : [text.replace(/[\r\n]/g, "")];
  }

  private offerToJoin(index: number, length: number, whole: string): void {
    if (length < 2) return;
    this.last = { index, length, whole: whole.replace(/\r\n?/g, "\n").replace(/\n+$/, "") };
    const join = h("button", { class: "btn small", "data-command": "sample.join" }, "Make them one sample");
    fill(this.offer, h("span", { class: "spacer" }, `${count(length)} lines became ${count(length)} samples.`), join, iconButton("cross", "Dismiss", () => this.withdraw()));
    this.offer.hidden = false;
  }

  private join(): void {
    if (!this.last) return;
    const { index, length, whole } = this.last;
    this.page.samples.replace(index, length, whole);
    this.emit("joined", index);
  }

  private withdraw(): void {
    this.last = null;
    this.offer.hidden = true;
  }
}
