// The Automaton tab: a part of the ε-DFA, with the states that the row uses.

import { fill, h, toast } from "../lib/dom";
import type { AutomatonView, Place, SizeView } from "../lib/messages";
import { count, plural } from "../lib/text";
import { iconButton } from "../widgets/icons";
import { badge } from "../widgets/status";
import { Finder } from "./automaton/finder";
import { AutomatonScene, type Explorer, STRIDE } from "./automaton/scene";
import { stopsOf, Walk } from "./automaton/walk";
import { Stage } from "./drawing/stage";
import type { Host } from "./host";
import { button, Panel, Segments, windowText } from "./panel";

const SCOPES = ["All", "Used by the row", "Step by step"];
const [ALL, USED, STEPS] = SCOPES.keys();
/** The states drawn at first, and after each press of the button for more. The server draws no more than the last. */
const LIMITS = [30, 120, 500];

let mounted: AutomatonTab | undefined;

/** Shows the tab with the states that the row is in at one position. */
export function showPosition(host: Host, position: number): void {
  host.showTab("automaton");
  mounted?.choose({ scope: STEPS, position });
}

export function mountAutomaton(element: HTMLElement, host: Host): void {
  mounted = new AutomatonTab(new Panel(element, host, "automaton"));
}

/** Which part of the automaton is drawn. */
interface Part {
  scope: number;
  position: number;
  /** The state to start from, and the rule that it was sought by. */
  from: { way: number[]; rule?: Place } | null;
  limit: number;
}

class AutomatonTab implements Explorer {
  private readonly stage;
  private readonly scopes = new Segments("States to draw", SCOPES, (scope) => this.choose({ scope }));
  private readonly origin = h("span", { class: "view-part" });
  private readonly walk = new Walk((position) => this.choose({ scope: STEPS, position }));
  private readonly facts = h("span", { class: "truncate view-facts", role: "status" });
  private readonly more = button("", () => this.choose({ ...this.part, limit: this.nextLimit }), "ghost");
  private readonly foot: HTMLElement;

  private part: Part = { scope: ALL, position: 0, from: null, limit: LIMITS[0] };
  /** The states whose further moves were asked for, by their places in the view. */
  private opened: number[] = [];
  private data: AutomatonView | null = null;
  private size: SizeView | "counting" | null = null;
  private revision = 0;
  private row = "";

  /** By the states' ids. A state keeps its number for as long as the grammar stays the same. */
  private readonly numbers = new Map<string, number>();
  private readonly listed = new Map<string, number>();
  private allListed: number | undefined;
  /** Fewer in a large automaton, so that more of it shows. */
  private usuallyListed = 0;

  constructor(private readonly panel: Panel) {
    this.stage = new Stage(panel.host, "Automaton");
    const finder = new Finder(panel.host, ({ way, ...rule }) => this.choose({ from: { way, rule } }));
    const keys = [["kernel", "kernel"], ["unused", "non-kernel"], ["taken", "used"]].map(([look, title]) => h("span", { class: `view-key ${look}` }, title));
    this.foot = h("div", { class: "chart-caption automaton-foot" }, this.facts, this.more, h("span", { class: "spacer" }), ...keys);
    panel.setTools(this.scopes.element, this.origin, h("span", { class: "spacer" }), finder.input);
    panel.setBanner(finder.list);
    panel.host.on("change", () => {
      finder.close();
      this.follow();
    });
    this.follow();
  }

  choose(change: Partial<Part>): void {
    this.part = { scope: ALL, position: this.part.position, from: null, limit: LIMITS[0], ...change };
    this.opened = [];
    this.load();
  }

  /** Drops what was true only of the last grammar or row. */
  private follow(): void {
    const { revision, row } = this.panel.host;
    const key = JSON.stringify([row?.text, row?.match]);
    if (revision !== this.revision) {
      [this.size, this.part.from, this.opened] = [null, null, []];
      this.numbers.clear();
      this.listed.clear();
    }
    if (key !== this.row) [this.part.position, this.part.limit, this.opened] = [0, LIMITS[0], []];
    [this.revision, this.row] = [revision, key];
    this.load();
  }

  private load(pinned = -1): void {
    const { panel, part } = this;
    const { row } = panel.host;
    this.scopes.press(part.from ? -1 : part.scope);
    if (!part.from) fill(this.origin);
    const params = { match: row?.match, used: part.scope === USED, set: part.scope === STEPS ? part.position : undefined, from: part.from?.way, states: part.limit, open: this.opened };
    panel.load("automaton", params, row?.text ?? (part.scope === ALL ? "" : null), async (data, current) => {
      const stops = stopsOf(data);
      if (part.scope === STEPS && !stops.includes(part.position)) return this.choose({ scope: STEPS, position: stops.findLast((stop) => stop < part.position) ?? stops[0] });
      if (!row) {
        // The server has parsed the empty text.
        for (const state of data.states) state.sets = [];
        for (const move of data.moves) move.span = undefined;
      }
      const sought = part.from?.rule;
      if (sought) data.states[0].rules = [sought, ...data.states[0].rules.filter(({ text, line }) => text !== sought.text || line !== sought.line)];
      if (this.opened.length === 0) this.usuallyListed = data.whole ? 4 : 1;
      const scene = await AutomatonScene.of(data, this);
      if (current()) this.draw(data, scene, pinned);
    });
  }

  private draw(data: AutomatonView, scene: AutomatonScene, pinned: number): void {
    const { scope, position, from, limit } = this.part;
    this.data = data;
    if (from) fill(this.origin, badge("warning", `From state ${this.numberOf(data.states[0])}`), iconButton("cross", "Draw from the start", () => this.choose({})));
    this.panel.show(this.stage.element, ...(scope === STEPS ? [this.walk.element] : []), this.foot);
    if (scope === STEPS) this.walk.show(data, position);
    this.stage.show(scene, JSON.stringify([scope, scope === STEPS && position, from?.way, limit, this.row]), pinned * STRIDE);
    this.tell(data);
    if (!data.whole && scope === ALL) this.countStates();
  }

  private get nextLimit(): number {
    return LIMITS.find((limit) => limit > Math.max(this.part.limit, this.data?.states.length ?? 0)) ?? LIMITS[LIMITS.length - 1];
  }

  /** Says how many states are drawn, of how many. */
  private tell(data: AutomatonView): void {
    const { scope, position, limit } = this.part;
    const { size } = this;
    const counted = size !== "counting" && size;
    const [drawn, total] = [
      [data.states.length, data.whole ? data.states.length : counted && !counted.cut ? counted.states : Infinity],
      [data.states.filter(({ sets }) => sets.length > 0).length, data.used],
      [data.states.filter(({ sets }) => sets.includes(position)).length, data.sizes[position - data.first]],
    ][scope];
    const unknown = counted ? `${count(drawn)} of at least ${plural(counted.states, "state")}` : `${plural(drawn, "state")} drawn, counting the rest…`;
    const states = total === Infinity ? unknown : `${drawn < total ? `${count(drawn)} of ` : ""}${plural(total, "state")}`;
    const where = windowText(data) && ` in ${windowText(data)}`;
    const rest = [this.panel.host.row ? ` · the row uses ${count(data.used)}${where}` : "", ` that the row uses${where}`, " at this position"][scope];
    this.facts.textContent = this.facts.title = states + rest;
    this.more.hidden = drawn >= total || data.full || this.nextLimit === limit || data.states.length < limit - 1;
    this.more.textContent = scope !== STEPS && total <= this.nextLimit ? "Draw all" : "Draw more";
  }

  private countStates(): void {
    if (this.size) return;
    const { revision } = this;
    this.size = "counting";
    const note = (size: SizeView | null): void => {
      if (revision !== this.revision) return;
      this.size = size;
      if (this.data) this.tell(this.data);
    };
    this.panel.host.request("size", {}, "").then(note, () => note(null)); // The next drawing asks again.
  }

  numberOf({ id }: { id: string }): number {
    if (!this.numbers.has(id)) this.numbers.set(id, this.numbers.size);
    return this.numbers.get(id)!;
  }

  listedOf({ id }: { id: string }): number {
    return this.listed.get(id) ?? this.allListed ?? this.usuallyListed;
  }

  isCurrent({ sets }: { sets: number[] }, index: number): boolean {
    const { scope, position, from } = this.part;
    return from ? index === 0 : scope === STEPS && sets.includes(position);
  }

  toggle(index: number): void {
    const state = this.data!.states[index];
    this.listed.set(state.id, this.listedOf(state) < state.rules.length ? Infinity : 0);
    this.load(index);
  }

  open(index: number): void {
    if (this.data!.full) return toast("The drawing has no room for more. “From here” starts a new one at this state.");
    this.opened.push(index);
    this.load(index);
  }

  startFrom(index: number): void {
    this.choose({ from: { way: this.data!.states[index].way } });
  }

  foldAll(folded: boolean): void {
    this.listed.clear();
    this.allListed = folded ? 0 : Infinity;
    this.load();
  }
}
