// The row under the automaton, with a dot at the position whose states are drawn.

import { fill, h } from "../../lib/dom";
import type { AutomatonView } from "../../lib/messages";
import { count } from "../../lib/text";
import { clip, visible } from "../drawing/measure";
import { Stepper } from "../panel";

/** The positions at which the row is in some state. */
export function stopsOf({ sizes, first }: AutomatonView): number[] {
  return sizes.flatMap((size, i) => (size > 0 ? first + i : []));
}

export class Walk {
  readonly element: HTMLElement;
  private readonly words = h("span", { class: "automaton-words mono", "aria-hidden": "true" });
  private readonly stepper = new Stepper("position", (by) => this.go(this.stops[this.stops.indexOf(this.position) + by]));
  private stops: number[] = [];
  private position = 0;

  constructor(private readonly go: (position: number) => void) {
    this.element = h("div", { class: "chart-caption automaton-walk" }, this.stepper.element, this.words);
  }

  show(data: AutomatonView, position: number): void {
    [this.stops, this.position] = [stopsOf(data), position];
    const at = this.stops.indexOf(position);
    this.stepper.set(`Position ${count(position)} of ${count(data.positions)}`, at > 0, at + 1 < this.stops.length);
    const dot = h("b", null, "•");
    const words = data.pieces.map(({ text, spaced }, i) => {
      const end = data.first + i + 1;
      const onclick = (): void => this.go(this.stops.find((stop) => stop >= end) ?? this.stops[this.stops.length - 1]);
      return h("span", { class: `${end <= position ? "read" : ""} ${spaced ? "spaced" : ""}`, onclick }, visible(clip(text, 24)));
    });
    fill(this.words, ...words.toSpliced(position - data.first, 0, dot));
    this.words.scrollLeft = dot.offsetLeft - this.words.clientWidth / 2;
  }
}
