// The automaton's states as cards, and its moves as arrows.

import type { AutomatonMove, AutomatonState, AutomatonView } from "../../lib/messages";
import { plural } from "../../lib/text";
import { clip, clipName, smallWidthOf } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import { type Layout, layOut } from "./layout";

/** What the scene shows, and asks of its tab. */
export interface Explorer {
  /** How many of a state's rules to list. */
  rulesOf(state: number): number;
  /** The Earley set to light, if any. */
  set: number | null;
  toggle(state: number): void;
  open(state: number): void;
  foldAll(folded: boolean): void;
}

const HEAD = 20;
const ROW = 15;
/** The targets of one state: its head, its button for more moves, and its rules. */
export const STRIDE = 64;

interface Card extends AutomatonState {
  lines: string[];
  listed: number;
}

export class AutomatonScene implements Scene {
  readonly width: number;
  readonly height: number;
  readonly targets: number;
  readonly first: number;

  static async of({ states, moves }: AutomatonView, explorer: Explorer): Promise<AutomatonScene> {
    const cards = states.map((state, i): Card => {
      const lines = state.rules.slice(0, explorer.rulesOf(i)).map(({ text }) => text);
      const listed = lines.length;
      if (listed < state.total) lines.push(`… ${listed > 0 ? `${(state.total - listed).toLocaleString("en")} more` : plural(state.total, "rule")}`);
      return { ...state, lines, listed };
    });
    const sizes = cards.map(({ lines, more }) => ({
      w: Math.max(...lines.map(smallWidthOf), 104) + 16,
      h: HEAD + ROW * lines.length + 6 + (more > 0 ? 20 : 0),
    }));
    const arrows = merged(moves);
    const layout = await layOut(sizes, arrows.map((move) => ({ ...move, width: smallWidthOf(move.symbol || "ε") + 6 })));
    return new AutomatonScene(cards, arrows, layout, explorer);
  }

  private constructor(
    private readonly cards: Card[],
    private readonly moves: AutomatonMove[],
    private readonly layout: Layout,
    private readonly explorer: Explorer,
  ) {
    ({ width: this.width, height: this.height } = layout);
    this.targets = cards.length * STRIDE;
    this.first = STRIDE * Math.max(0, cards.findIndex((card) => this.isLit(card)));
  }

  private isLit({ sets }: Card): boolean {
    return this.explorer.set !== null && sets.includes(this.explorer.set);
  }

  paint(pen: Pen): void {
    this.moves.forEach(({ symbol, used }, i) => {
      const { curve, tip, label } = this.layout.routes[i];
      pen.curve(`${used ? "good" : ""} ${symbol ? "" : "dashed"}`, curve);
      pen.arrow(used ? "good" : "", curve[curve.length - 1], tip);
      pen.text(label[0], label[1], symbol || "ε", `middle small ${used ? "good" : "quiet"}`);
    });
    this.cards.forEach((card, i) => this.paintCard(pen, card, i));
  }

  private paintCard(pen: Pen, card: Card, state: number): void {
    const box = this.layout.boxes[state];
    const tone = card.sets.length > 0 ? "good" : "word";
    const base = state * STRIDE;
    if (card.accepts) pen.band({ x: box.x - 3, y: box.y - 3, w: box.w + 6, h: box.h + 6 }, `ring ${tone}`, 9);
    if (!pen.shape(-1, box, `${tone} ${card.kernel ? "" : "hollow dashed"} ${this.isLit(card) ? "current" : ""}`, 6)) return;
    pen.shape(base, this.box(base)!, "bare");
    pen.text(box.x + 8, box.y + 11, String(state), `small strong ${tone}`);
    pen.text(box.x + box.w - 8, box.y + 11, state === 0 ? "start, non-kernel" : card.kernel ? "kernel" : "non-kernel", "end small prose quiet");
    card.lines.forEach((line, k) => {
      const row = this.box(base + 2 + k)!;
      if (pen.shape(base + 2 + k, row, "bare", 3)) pen.text(box.x + 8, row.y + ROW / 2 - 0.5, line, `small ${k < card.listed ? "dotted" : "quiet"}`);
    });
    const more = this.box(base + 1);
    if (more) pen.node(base + 1, more, "name small prose", `+ ${plural(card.more, "move")}`, 8);
  }

  box(target: number): Box | null {
    const state = Math.floor(target / STRIDE);
    const [card, box, part] = [this.cards[state], this.layout.boxes[state], target % STRIDE];
    if (!card) return null;
    const [x, w] = [box.x + 3, box.w - 6];
    if (part === 0) return { x, y: box.y + 3, w, h: HEAD - 4 };
    if (part === 1) return card.more > 0 ? { x: x + w - 100, y: box.y + box.h - 21, w: 98, h: 16 } : null;
    return part - 2 < card.lines.length ? { x, y: box.y + HEAD + ROW * (part - 2), w, h: ROW } : null;
  }

  about(target: number): About {
    const state = Math.floor(target / STRIDE);
    const [card, part] = [this.cards[state], target % STRIDE];
    if (part === 1) return { title: `${plural(card.more, "move")} not drawn`, action: "draw some more" };
    if (part >= 2 && part - 2 < card.listed) return { title: card.lines[part - 2], place: card.rules[part - 2] };
    return {
      title: `State ${state}, ${card.kernel ? "kernel" : "non-kernel"}: ${plural(card.total, "dotted rule")}`,
      details: [
        card.kernel ? "Its rules are under way." : "Its rules are only predicted.",
        card.accepts && "The root is complete here.",
        card.sets.length > 0 && `The row has it in Earley ${card.sets.length > 1 ? "sets" : "set"} ${clip(card.sets.join(", "), 60)}.`,
      ],
      action: card.listed < card.rules.length ? "unfold" : "fold",
    };
  }

  act(target: number): void {
    const state = Math.floor(target / STRIDE);
    if (target % STRIDE === 1) this.explorer.open(state);
    else this.explorer.toggle(state);
  }

  foldAll(folded: boolean): void {
    this.explorer.foldAll(folded);
  }
}

/** One arrow for all moves between two states. */
function merged(moves: AutomatonMove[]): AutomatonMove[] {
  const arrows = new Map<string, AutomatonMove>();
  for (const move of moves) {
    const key = `${move.from} ${move.to}`;
    const known = arrows.get(key);
    arrows.set(key, { ...move, symbol: clipName(known ? `${known.symbol} ${move.symbol}` : move.symbol, 32), used: move.used || (known?.used ?? false) });
  }
  return [...arrows.values()];
}
