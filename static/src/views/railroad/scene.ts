// The rules of one name as a railroad diagram, in which other names unfold. It wraps at the window's width.

import { toast } from "../../lib/dom";
import type { Rail, RailRule, RailroadView } from "../../lib/messages";
import { count, plural } from "../../lib/text";
import { SHORT, smallWidthOf, WHOLE, wrap } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import { choice, FRAME, framed, LINE, loop, noted, SIDES, sequence, SKIP, station, type Track, type Yard } from "./track";
import { columns, rows } from "./wrap";

/** The names that are unfolded, each by the way that leads to it. */
export type Unfolded = Map<string, string>;

const END = 26;
/** The server sends the rules of no more names. */
const MAX_UNFOLDED = 100;
/** A part is never given less width than this, however deep it lies. */
const NARROWEST = 240;
const LABEL = 48;
const NOTE_LINES = 6;

const GUARDS: Record<string, string | undefined> = { "~": "no space", "!~": "a space", "[Break]": "line break", "![Break]": "no line break" };

/** Where a part of a pattern stands, and how wide it may be. */
interface Site {
  rule: RailRule;
  way: string;
  room: number;
}

export class RailroadScene implements Scene {
  width = 0;
  height = 0;
  targets = 0;
  readonly first = 0;
  private yard: Yard = { stations: [], rails: [] };
  private readonly folded: Unfolded = new Map();
  private room = 0;

  /** `changed` hears that `unfolded` is another, and at which target. */
  constructor(
    private readonly data: RailroadView,
    private readonly unfolded: Unfolded,
    private readonly changed: (target: number) => void,
    private readonly cut = SHORT,
  ) {}

  whole(): Scene {
    const scene = new RailroadScene(this.data, this.unfolded, this.changed, WHOLE);
    scene.reflow(this.room);
    return scene;
  }

  reflow(room: number): void {
    if (room === this.room) return;
    const { name, definitions } = this.data;
    const title = station({ classes: "name strong bare", label: this.cut.name(name, 2 * LABEL), radius: 3, about: { title: `[${name}]`, place: definitions[name].rules[0], name } });
    const above = title.w > room / 5;
    const left = above ? 4 : title.w;
    const track = sequence([SKIP, this.definition(name, "", room - left - 2 * END)]);
    const y = Math.max(track.up, title.up) + (above ? title.up + title.down : 0);
    const right = left + track.w + END;
    [this.room, this.yard] = [room, { stations: [], rails: [] }];
    title.lay(this.yard, 0, above ? title.up : y);
    track.lay(this.yard, left, y);
    this.yard.rails.push((pen) => {
      pen.line("", [right - END, y], [right, y]);
      for (const x of [left, left + 4, right - 4, right]) pen.line("", [x, y - 7], [x, y + 7]);
    });
    [this.width, this.height, this.targets] = [Math.max(right, title.w), y + Math.max(track.down, title.down), this.yard.stations.length];
  }

  private definition(name: string, way: string, room: number): Track {
    const { rules, total } = this.data.definitions[name];
    const inner = Math.max(rules.length > 1 ? room - SIDES : room, NARROWEST);
    const tracks = rules.map((rule, i) => {
      const track = this.pattern(rule.pattern, { rule, way: `${way}/${i}`, room: inner });
      return rule.notes.length === 0 ? track : noted(track, this.note(rule.notes, inner, { title: rule.text, place: rule }));
    });
    const shown = `${count(rules.length)} of ${plural(total, "rule")}`;
    if (total > rules.length) tracks.push(station({ classes: "quiet dashed", label: shown, radius: 3, about: { title: `${shown} are drawn` } }));
    return columns(tracks, room);
  }

  private note(notes: string[], room: number, about: About): Track {
    const length = Math.min(Math.floor(room / smallWidthOf("0")) - 4, 80);
    const all = (notes.join(" ").length <= length ? [notes.join(" ")] : notes).flatMap((note) => wrap(note, length)).map((line) => this.cut.text(line, 2 * length));
    const lines = this.cut === WHOLE || all.length <= NOTE_LINES ? all : [...all.slice(0, NOTE_LINES - 1), `(${NOTE_LINES - 1} of ${all.length} lines)`];
    return station({ classes: "quiet bare small", label: lines.join("\n"), radius: 3, about });
  }

  private pattern(rail: Rail, site: Site): Track {
    const { kind, text = "", name = "", items = [] } = rail;
    const { rule, way, room } = site;
    const parts = (less: number): Track[] => items.map((item, i) => this.pattern(item, { rule, way: `${way}.${i}`, room: Math.max(room - less, NARROWEST) }));
    const about = { title: rule.text, place: rule };
    const stop = (classes: string, label: string, radius: number, ...details: string[]): Track =>
      station({ classes, label: this.cut.name(label, LABEL), radius, about: { ...about, details: [label.length > LABEL && label, ...details] } });
    switch (kind) {
      case "sequence":
        return rows(parts(SIDES), room);
      case "choice":
        return columns(parts(SIDES), room);
      case "optional":
        return choice([SKIP, ...parts(SIDES)], 1);
      case "star":
        return choice([SKIP, loop(parts(2 * SIDES)[0])], 1);
      case "plus":
        return loop(parts(SIDES)[0]);
      case "repeat":
        return repeat(parts(2 * SIDES)[0], rail, (times) => stop("quiet bare small", times, 3));
      case "labelled":
        return framed(stop("guard bare small", `${text}:`, 7, `Its text has the label ${text}.`), parts(FRAME)[0], "guard");
      case "not":
      case "not-after":
        return this.negation(rail, () => parts(FRAME)[0], stop);
      case "name":
        return this.name(name, text.slice(1, -1), site);
      case "text":
        return stop("annotation", text.slice(1, -1), 3, "One or more tokens of any kind. It takes only what nothing else can.");
      case "annotation":
        return stop(kind, text === "[*]" ? "any token" : text.slice(1, -1), 3);
      case "guard":
        return stop("guard dashed", GUARDS[text] ?? text, 11);
      default:
        return rail.groups ? noted(stop(kind, text, 11), stop("guard bare small", rail.groups.map((group) => `${group}:`).join(" "), 3, "Its named groups are labels.")) : stop(kind, text, 11);
    }
  }

  /** What is ruled out takes no text, so it stands beside the line. */
  private negation({ kind, items: [item] = [] }: Rail, inner: () => Track, stop: (classes: string, label: string, radius: number) => Track): Track {
    const words = kind === "not" ? "not followed by" : "not preceded by";
    const known = kind === "not" && GUARDS[`!${item.text}`];
    if (known || (!item.items && item.kind !== "name")) return stop("guard dashed", known || `${words} ${item.text}`, 11);
    return noted(stop("guard dashed", words, 11), framed(null, inner(), "guard"), true);
  }

  private name(name: string, label: string, { rule, way, room }: Site): Track {
    const { definitions } = this.data;
    const shown = this.cut.name(label, LABEL);
    if (this.unfolded.get(way) !== name || !Object.hasOwn(definitions, name)) {
      this.folded.set(way, name);
      const about = { title: rule.text, details: [shown !== label && `[${label}]`], place: rule, name, action: "unfold" };
      return station({ classes: "name", label: shown, radius: 3, about, act: () => this.unfold([[way, name]]) });
    }
    const about = { title: `[${name}]`, place: definitions[name].rules[0], name, action: "fold" };
    const title = station({ classes: "name bare small", label: `▾ ${shown}`, radius: 7, about, act: () => this.fold(way) });
    return framed(title, this.definition(name, way, room - FRAME), "name");
  }

  private unfold(wanted: [way: string, name: string][]): void {
    const taken = wanted.slice(0, MAX_UNFOLDED - this.unfolded.size);
    for (const [way, name] of taken) this.unfolded.set(way, name);
    if (taken.length < wanted.length) toast(`Unfolded ${taken.length} of ${plural(wanted.length, "name")}: a diagram has room for ${MAX_UNFOLDED}.`);
  }

  private fold(way: string): void {
    for (const other of this.unfolded.keys()) if (other === way || other.startsWith(`${way}/`)) this.unfolded.delete(other);
  }

  paint(pen: Pen): void {
    for (const rail of this.yard.rails) rail(pen);
    this.yard.stations.forEach(({ box, classes, label, radius }, i) => {
      if (!label.includes("\n")) pen.node(i, box, classes, label, radius);
      else if (pen.shape(i, box, classes, radius)) label.split("\n").forEach((line, k) => pen.text(box.x + 9, box.y + 11 + LINE * k, line, classes));
    });
  }

  box(target: number): Box | null {
    return this.yard.stations[target]?.box ?? null;
  }

  about(target: number): About {
    return this.yard.stations[target].about;
  }

  act(target: number): void {
    this.yard.stations[target].act?.();
    this.changed(target);
  }

  /** Unfolding opens one more level. */
  foldAll(folded: boolean): void {
    if (folded) this.unfolded.clear();
    else this.unfold([...this.folded]);
    this.changed(-1);
  }
}

/** A counted repeat: a loop that says how many times the item is taken. */
function repeat(item: Track, { min = 0, max = 0 }: Rail, label: (times: string) => Track): Track {
  const times = max < 0 ? `${count(min)} or more` : min === max ? count(min) : `${min} to ${count(max)}`;
  const looped = max === 1 ? item : noted(loop(item), label(`${times} times`));
  return min === 0 ? choice([SKIP, looped], 1) : looped;
}
