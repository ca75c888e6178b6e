// The bottom-up chart: constituents and active edges, under the text.

import type { ChartView } from "../../lib/messages";
import { LaneScene } from "../drawing/lanes";
import type { Cutter } from "../drawing/measure";
import { aboutStep, type ChartScene, type Progress } from "./data";

export class EdgesScene extends LaneScene implements ChartScene {
  /** The step of each bar. An edge that covers nothing has none. */
  private readonly drawn: number[];

  constructor(data: ChartView, progress: Progress) {
    const { steps, labels } = data;
    const drawn = Array.from(steps.keys()).filter((i) => steps[i].from < steps[i].to);
    const bars = drawn.map((i) => ({ ...steps[i], group: steps[i].op === "active" ? 1 : 0, label: (cut: Cutter) => cut.rule(labels[steps[i].label].text, 56) }));
    const tone = (bar: number): string | null => {
      const { op, root, label } = steps[drawn[bar]];
      if (drawn[bar] >= progress.step) return drawn[bar] === progress.step ? "current dotted" : null;
      if (op === "active") return "hollow dashed dotted";
      return root ? "good strong" : labels[label].line > 0 ? "name" : "word";
    };
    super(data.pieces, bars, { groups: ["Complete", "Active"], first: data.first, folded: new Set(), tone, about: (bar) => aboutStep(data, drawn[bar]) });
    this.drawn = drawn;
  }

  disclose(step: number): number {
    return this.drawn.findLastIndex((drawn) => drawn <= step);
  }
}
