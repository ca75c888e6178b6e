// The Automaton tab: a part of the ε-DFA, with the states that the row uses.

import { fill, h, toast } from "../lib/dom";
import type { AutomatonView } from "../lib/messages";
import { plural } from "../lib/text";
import { iconButton } from "../widgets/icons";
import { AutomatonScene, type Explorer, STRIDE } from "./automaton/scene";
import type { Host } from "./host";
import { Panel, segments } from "./panel";

/** The rules listed in a state that was neither folded nor unfolded: fewer in a large automaton, so that more of it shows. */
const someRules = ({ whole }: AutomatonView): number => (whole ? 4 : 1);

let lit: { text: string; set: number } | null = null;
let relight = (): void => {};

/** Has the tab light the states of one Earley set of a text. */
export function lightSet(text: string, set: number): void {
  lit = { text, set };
  relight();
}

export function mountAutomaton(element: HTMLElement, host: Host): () => void {
  const panel = new Panel(element, host, "automaton");
  const stage = panel.stage("Automaton");
  const facts = h("span", { class: "muted truncate view-facts" });
  const setChip = h("span", { class: "view-part" });
  const scopes = segments("States to draw", ["All", "Used by the row"], (index) => {
    used = index === 1;
    load();
  });
  const keys = [h("span", { class: "view-key kernel" }, "kernel"), h("span", { class: "view-key unused" }, "non-kernel"), h("span", { class: "view-key taken" }, "used")];
  panel.setTools(scopes, facts, setChip, h("span", { class: "spacer" }), ...keys);

  let [used, full, stale] = [false, false, false];
  // States keep their numbers only for as long as all of this stays the same.
  let numbering = "";
  let opened: number[] = [];
  let usualRules = 0;
  let allRules: number | undefined;
  const listed = new Map<number, number>();
  let states: AutomatonView["states"] = [];

  const explorer: Explorer = {
    set: null,
    rulesOf: (state) => listed.get(state) ?? allRules ?? usualRules,
    toggle(state) {
      listed.set(state, explorer.rulesOf(state) < states[state].rules.length ? Infinity : 0);
      load(state);
    },
    open(state) {
      if (full) return toast("The drawing has no room for more states. “Used by the row” draws another part.");
      opened.push(state);
      load(state);
    },
    foldAll(folded) {
      listed.clear();
      allRules = folded ? 0 : Infinity;
      load();
    },
  };

  function load(pinned = -1): void {
    const text = host.row?.text ?? "";
    const set = lit?.text === text ? lit.set : null;
    explorer.set = set;
    const subject = JSON.stringify([used, set, text]);
    if (numbering !== `${host.revision} ${subject}`) {
      [numbering, opened] = [`${host.revision} ${subject}`, []];
      listed.clear();
    }
    stale = false;
    fill(setChip, set !== null && h("span", { class: "badge warning" }, `Earley set ${set}`), set !== null && iconButton("cross", "Stop lighting the set", dim));
    panel.load("automaton", { used, set: set ?? undefined, open: opened }, text, async (data: AutomatonView, current) => {
      if (opened.length === 0) usualRules = someRules(data);
      const scene = await AutomatonScene.of(data, explorer);
      if (!current()) return;
      ({ full, states } = data);
      facts.textContent = plural(states.length, "state") + (data.whole ? "" : " drawn");
      panel.show(stage.element);
      stage.show(scene, subject, pinned * STRIDE);
    });
  }

  function dim(): void {
    lit = null;
    load();
  }

  // The Chart tab steps while this one is hidden, so it draws when it next shows.
  relight = () => (stale = true);
  const showing = new IntersectionObserver((entries) => stale && entries.some((entry) => entry.isIntersecting) && load());
  showing.observe(element);
  panel.on("change", () => load());
  load();
  return () => {
    showing.disconnect();
    panel.close();
  };
}
