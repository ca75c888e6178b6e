// The automaton's states as cards, and its moves as arrows. From afar the cards give way to their names.

import type { AutomatonMove, AutomatonState, AutomatonView } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { type Cutter, SHORT, smallWidthOf, WHOLE } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import type { Span } from "../host";
import { type Card, cardOf, HEAD, ROW } from "./card";
import { type Layout, layOut } from "./layout";

/** What the scene shows, and asks of its tab. States go by their places in the view. */
export interface Explorer {
  numberOf(state: AutomatonState): number;
  /** How many of a state's rules to list. */
  listedOf(state: AutomatonState): number;
  /** Whether a state stands out: it is in the Earley set that shows, or the drawing starts from it. */
  isCurrent(state: AutomatonState, index: number): boolean;
  toggle(index: number): void;
  open(index: number): void;
  startFrom(index: number): void;
  foldAll(folded: boolean): void;
}

/** The targets of one state: its head, its two buttons, and its entries. Those of the arrows follow all states'. */
export const STRIDE = 64;
const [MORE, FROM_HERE, FIRST_ENTRY] = [1, 2, 3];
/** The most symbols that an arrow names on the screen. */
const NAMED = 3;
/** The most positions that a note lists. */
const SETS = 12;

/** All the moves between two states. */
interface Arrow {
  from: number;
  to: number;
  symbols: string[];
  label: string;
  width: number;
  span?: Span;
}

export class AutomatonScene implements Scene {
  readonly width: number;
  readonly height: number;
  readonly targets: number;
  readonly first: number;
  /** It was last painted from afar, so each card is one target. */
  private distant = false;

  static async of(data: AutomatonView, explorer: Explorer, cut = SHORT): Promise<AutomatonScene> {
    const explored = !data.whole && cut !== WHOLE;
    const cards = data.states.map((state) => cardOf(state, explorer.numberOf(state), explorer.listedOf(state), explored, cut));
    const arrows = arrowsOf(data.moves, cut);
    return new AutomatonScene(data, cards, arrows, await layOut(cards, arrows), explorer);
  }

  private constructor(
    private readonly data: AutomatonView,
    private readonly cards: Card[],
    private readonly arrows: Arrow[],
    private readonly layout: Layout,
    private readonly explorer: Explorer,
  ) {
    ({ width: this.width, height: this.height } = layout);
    this.targets = cards.length * STRIDE + arrows.length;
    this.first = STRIDE * Math.max(0, cards.findIndex((card, i) => explorer.isCurrent(card, i)));
  }

  whole(): Promise<Scene> {
    return AutomatonScene.of(this.data, this.explorer, WHOLE);
  }

  paint(pen: Pen): void {
    const { cards, layout, explorer } = this;
    this.distant = pen.distant;
    this.arrows.forEach((arrow, i) => this.paintArrow(pen, arrow, i));
    cards.forEach((card, i) => this.paintCard(pen, card, i));
    if (!pen.distant) return;
    const weight = (i: number): number => (explorer.isCurrent(cards[i], i) ? 0 : cards[i].sets.length > 0 ? 1 : 2);
    for (const i of Array.from(cards.keys()).sort((a, b) => weight(a) - weight(b))) pen.name(layout.boxes[i], cards[i].name, cards[i].kernel ? "strong" : "");
  }

  private paintArrow(pen: Pen, { symbols, label, span }: Arrow, i: number): void {
    const { curve, tip, label: at } = this.layout.routes[i];
    const target = this.cards.length * STRIDE + i;
    pen.curve(`${span ? "good" : ""} ${symbols[0] === "ε" ? "dashed" : ""}`, curve);
    pen.arrow(span ? "good" : "", curve[curve.length - 1], tip);
    if (!pen.distant && pen.shape(target, this.box(target)!, "bare", 3)) pen.text(at[0], at[1], label, `middle small ${span ? "good" : "quiet"}`);
  }

  private paintCard(pen: Pen, card: Card, index: number): void {
    const box = this.layout.boxes[index];
    const tone = card.sets.length > 0 ? "good" : "word";
    const base = index * STRIDE;
    if (card.accepts) pen.band({ x: box.x - 3, y: box.y - 3, w: box.w + 6, h: box.h + 6 }, `ring ${tone}`, 9);
    const classes = `${tone} named ${card.kernel ? "" : "hollow dashed"} ${this.explorer.isCurrent(card, index) ? "current" : ""}`;
    if (!pen.shape(pen.distant ? base : -1, box, classes, 6) || pen.distant) return;
    pen.shape(base, this.box(base)!, "bare");
    pen.text(box.x + 8, box.y + 11, String(card.number), `small strong ${tone}`);
    pen.text(box.x + box.w - 8, box.y + 11, card.way.length === 0 ? "start, non-kernel" : card.kernel ? "kernel" : "non-kernel", "end small prose quiet");
    card.entries.forEach(({ lines, rule, y }, k) => {
      if (!pen.shape(base + FIRST_ENTRY + k, this.box(base + FIRST_ENTRY + k)!, "bare", 3)) return;
      lines.forEach((line, row) => pen.text(box.x + 8, box.y + y + ROW * (row + 0.5) - 0.5, line, `small ${rule ? "dotted" : "quiet"}`));
    });
    for (const [part, label] of [[MORE, `+ ${plural(card.more, "move")}`], [FROM_HERE, "from here"]] as const) {
      const button = this.box(base + part);
      if (button) pen.node(base + part, button, "name small prose", label, 8);
    }
  }

  box(target: number): Box | null {
    const [index, part] = [Math.floor(target / STRIDE), target % STRIDE];
    const [card, box] = [this.cards[index], this.layout.boxes[index]];
    if (!card) return this.distant ? null : this.labelBox(target - this.cards.length * STRIDE);
    if (this.distant) return part === 0 ? box : null;
    const [x, w, foot] = [box.x + 3, box.w - 6, box.y + box.h - 21];
    if (part === 0) return { x, y: box.y + 3, w, h: HEAD - 4 };
    if (part === MORE) return card.more > 0 ? { x: x + w - 104, y: foot, w: 102, h: 16 } : null;
    if (part === FROM_HERE) return card.explored ? { x: x + 2, y: foot, w: 72, h: 16 } : null;
    const entry = card.entries[part - FIRST_ENTRY];
    return entry ? { x, y: box.y + entry.y, w, h: ROW * entry.lines.length } : null;
  }

  private labelBox(index: number): Box | null {
    const [arrow, route] = [this.arrows[index], this.layout.routes[index]];
    return arrow ? { x: route.label[0] - arrow.width / 2, y: route.label[1] - 7, w: arrow.width, h: 14 } : null;
  }

  about(target: number): About {
    const [index, part] = [Math.floor(target / STRIDE), target % STRIDE];
    const card = this.cards[index];
    if (!card) return this.aboutArrow(this.arrows[target - this.cards.length * STRIDE]);
    const { span } = card;
    if (part === MORE) return { title: `${plural(card.more, "move")} not drawn`, action: "draw some more" };
    if (part === FROM_HERE) return { title: `State ${card.number}`, action: "draw what follows it", span };
    const rule = card.entries[part - FIRST_ENTRY]?.rule;
    if (rule) return { title: rule.text, place: rule, span };
    return {
      title: `State ${card.number}, ${card.kernel ? "kernel" : "non-kernel"}: ${plural(card.total, "dotted rule")}`,
      details: [
        card.rules[0].text,
        card.kernel ? "Its rules are under way." : "Its rules are only predicted.",
        card.accepts && "The root is complete here.",
        card.sets.length > 0 && `The row has it at ${card.sets.length > 1 ? "positions" : "position"} ${card.sets.slice(0, SETS).join(", ")}${card.sets.length > SETS ? ` (${SETS} of ${card.sets.length})` : ""}.`,
      ],
      action: this.explorer.listedOf(card) < card.rules.length ? "unfold" : "fold",
      place: card.rules[0],
      span,
    };
  }

  private aboutArrow({ from, to, symbols, span }: Arrow): About {
    const name = symbols.length === 1 ? /^\[(.+)\]$/.exec(symbols[0])?.[1] : undefined;
    return { title: symbols.join(" "), details: [`From state ${this.cards[from].number} to state ${this.cards[to].number}.`, span && "The row takes this move."], span, name };
  }

  act(target: number): void {
    const [index, part] = [Math.floor(target / STRIDE), target % STRIDE];
    if (part === MORE) this.explorer.open(index);
    else if (part === FROM_HERE) this.explorer.startFrom(index);
    else this.explorer.toggle(index);
  }

  foldAll(folded: boolean): void {
    this.explorer.foldAll(folded);
  }
}

function arrowsOf(moves: AutomatonMove[], cut: Cutter): Arrow[] {
  const arrows = new Map<string, Arrow>();
  for (const { from, to, symbol, span } of moves) {
    const arrow = arrows.get(`${from} ${to}`) ?? { from, to, symbols: [], label: "", width: 0 };
    arrows.set(`${from} ${to}`, arrow);
    arrow.symbols.push(symbol || "ε");
    arrow.span ??= span;
  }
  for (const arrow of arrows.values()) {
    const named = cut === WHOLE ? arrow.symbols : arrow.symbols.slice(0, NAMED);
    arrow.label = named.map((symbol) => cut.name(symbol, 30 / named.length + 4)).join(" ");
    if (named.length < arrow.symbols.length) arrow.label += ` (${named.length} of ${count(arrow.symbols.length)})`;
    arrow.width = smallWidthOf(arrow.label) + 6;
  }
  return [...arrows.values()];
}
