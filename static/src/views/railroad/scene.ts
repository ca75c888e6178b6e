// The rules of one name as a railroad diagram, in which other names unfold.

import type { Rail, RailRule, RailroadView } from "../../lib/messages";
import { plural } from "../../lib/text";
import { clip } from "../drawing/measure";
import type { Box, Pen } from "../drawing/pen";
import type { About, Scene } from "../drawing/scene";
import { choice, framed, loop, noted, sequence, SKIP, station, type Track, type Yard } from "./track";

/** The names that are unfolded, each by the way that leads to it. */
export type Unfolded = Map<string, string>;

const END = 26;
/** "Unfold all" opens one more level, as far as this many names. */
const MAX_UNFOLDED = 60;

export class RailroadScene implements Scene {
  readonly width: number;
  readonly height: number;
  readonly targets: number;
  readonly first = 0;
  private readonly yard: Yard = { stations: [], rails: [] };
  private readonly folded: Unfolded = new Map();

  /** `changed` hears that `unfolded` is another, and at which target. */
  constructor(
    private readonly data: RailroadView,
    private readonly unfolded: Unfolded,
    private readonly changed: (target: number) => void,
  ) {
    const { rules } = data.definitions[data.name];
    const title = station({ classes: "name strong bare", label: data.name, radius: 3, about: { title: `[${data.name}]`, place: rules[0], name: data.name } });
    const track = sequence([title, SKIP, this.definition(data.name, "")]);
    const y = track.up;
    track.lay(this.yard, 0, y);
    this.yard.rails.push((pen) => {
      pen.line("", [track.w, y], [track.w + END, y]);
      for (const x of [title.w, title.w + 4, track.w + END - 4, track.w + END]) pen.line("", [x, y - 7], [x, y + 7]);
    });
    [this.width, this.height, this.targets] = [track.w + END, track.up + track.down, this.yard.stations.length];
  }

  private definition(name: string, way: string): Track {
    const { rules, total } = this.data.definitions[name];
    const tracks = rules.map((rule, i) => {
      const track = this.pattern(rule.pattern, rule, `${way}/${i}`);
      const about = { title: rule.text, place: rule };
      return rule.notes.length === 0 ? track : noted(track, station({ classes: "quiet bare small", label: clip(rule.notes.join(" "), 56), radius: 3, about }));
    });
    const rest = plural(total - rules.length, "more rule");
    if (total > rules.length) tracks.push(station({ classes: "quiet dashed", label: rest, radius: 3, about: { title: `${rest}, too many to draw` } }));
    return choice(tracks);
  }

  private pattern({ kind, text = "", name = "", items = [] }: Rail, rule: RailRule, way: string): Track {
    const parts = items.map((item, i) => this.pattern(item, rule, `${way}.${i}`));
    const about = { title: rule.text, place: rule };
    switch (kind) {
      case "sequence":
        return sequence(parts);
      case "choice":
        return choice(parts);
      case "optional":
        return choice([SKIP, parts[0]], 1);
      case "star":
        return choice([SKIP, loop(parts[0])], 1);
      case "plus":
        return loop(parts[0]);
      case "name":
        return this.name(name, text.slice(1, -1), about, way);
      case "annotation":
        return station({ classes: kind, label: text === "[*]" ? "any token" : text.slice(1, -1), radius: 3, about });
      default:
        return station({ classes: kind === "guard" ? "guard dashed" : kind, label: text, radius: 11, about });
    }
  }

  private name(name: string, label: string, about: About, way: string): Track {
    if (this.unfolded.get(way) !== name || !Object.hasOwn(this.data.definitions, name)) {
      this.folded.set(way, name);
      return station({ classes: "name", label, radius: 3, about: { ...about, name, action: "unfold" }, act: () => this.unfolded.set(way, name) });
    }
    const place = this.data.definitions[name].rules[0];
    const title = { title: `[${name}]`, place, name, action: "fold" };
    return framed(station({ classes: "name bare small", label: `▾ ${label}`, radius: 7, about: title, act: () => this.unfolded.delete(way) }), this.definition(name, way));
  }

  paint(pen: Pen): void {
    for (const rail of this.yard.rails) rail(pen);
    this.yard.stations.forEach(({ box, classes, label, radius }, i) => pen.node(i, box, classes, label, radius));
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

  foldAll(folded: boolean): void {
    if (folded) this.unfolded.clear();
    else for (const [way, name] of this.folded) if (this.unfolded.size < MAX_UNFOLDED) this.unfolded.set(way, name);
    this.changed(-1);
  }
}
