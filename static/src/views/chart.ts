// The Chart tab: three textbook parsers, step by step.

import { fill, h } from "../lib/dom";
import type { ChartView } from "../lib/messages";
import { count } from "../lib/text";
import { iconButton } from "../widgets/icons";
import { showPosition } from "./automaton";
import { type ChartScene, narrate, type Progress } from "./chart/data";
import { EdgesScene } from "./chart/edges";
import { SetsScene } from "./chart/sets";
import { TriangleScene } from "./chart/triangle";
import { spanOf } from "./drawing/lanes";
import { Stage } from "./drawing/stage";
import type { Host } from "./host";
import { button, Panel, Segments, windowText } from "./panel";

const CHARTS = [
  { kind: "earley", title: "Earley", Scene: SetsScene, empty: "No rule can begin with anything" },
  { kind: "cky", title: "CYK", Scene: TriangleScene, empty: "No rule is complete anywhere" },
  { kind: "bottom-up", title: "Bottom-up", Scene: EdgesScene, empty: "No rule can begin with anything" },
] as const;

const STEP_TITLES = { predict: "Predict", scan: "Scan", complete: "Complete", assert: "Assert", constituent: "Found", active: "Active" };

export function mountChart(element: HTMLElement, host: Host): void {
  const panel = new Panel(element, host, "chart");
  const stage = new Stage(host, "Chart");
  const progress: Progress = { step: 0 };
  let chart: (typeof CHARTS)[number] = CHARTS[0];
  let shown: { data: ChartView; scene: ChartScene; subject: string } | null = null;

  const slider = h("input", { type: "range", min: 1, "aria-label": "Step", oninput: () => go(slider.valueAsNumber - 1) });
  const counter = h("span", { class: "view-count" });
  const controls = h(
    "span",
    { class: "view-stepper chart-steps", hidden: true },
    iconButton("start", "First step", () => go(0)),
    iconButton("previous", "Previous step", () => go(progress.step - 1)),
    slider,
    iconButton("next", "Next step", () => go(progress.step + 1)),
    iconButton("end", "Last step", () => go(Infinity)),
    counter,
  );
  const states = button("Show states", () => shown && showPosition(host, shown.data.first + shown.data.steps[progress.step].to));
  states.title = "Draw this step's Earley set in the Automaton tab";
  const caption = h("p", { class: "chart-caption", role: "status" });
  const kinds = new Segments("Parser", CHARTS.map(({ title }) => title), (index) => {
    chart = CHARTS[index];
    load();
  });
  panel.setTools(kinds.element, controls, states);

  function load(): void {
    panel.load(chart.kind, { match: host.row?.match }, host.row?.text ?? null, draw);
  }

  function draw(data: ChartView): void {
    controls.hidden = data.steps.length === 0;
    states.hidden = controls.hidden || chart.kind !== "earley";
    if (data.steps.length === 0) {
      shown = null;
      return panel.say("The chart is empty", `${chart.empty} in ${windowText(data) || "this row"}.`, button("Why not?", () => host.showTab("why-not")));
    }
    const subject = `${chart.kind} ${host.row?.match} ${host.row?.text}`;
    const chosen = shown?.subject === subject && progress.step !== opening(shown.data); // The user's step outlasts an edit of the grammar.
    progress.step = chosen ? Math.min(progress.step, data.steps.length - 1) : opening(data);
    shown = { data, scene: new chart.Scene(data, progress), subject };
    slider.max = String(data.steps.length);
    panel.show(stage.element, caption);
    stage.show(shown.scene, subject);
    go(progress.step);
  }

  /** The last step, unless the chart is about a later match of the row: then the step that completes it. */
  function opening({ steps, pieces, first }: ChartView): number {
    const { matches = [], match = 0 } = host.row ?? {};
    const completes = ({ root, from, to }: ChartView["steps"][number]): boolean => {
      const span = root ? spanOf(pieces, from, to) : null;
      return span !== null && span.start === matches[match]?.start && span.end === matches[match].end;
    };
    const step = first > 0 || match > 0 ? steps.findIndex(completes) : -1;
    return step < 0 ? steps.length - 1 : step;
  }

  function go(step: number): void {
    if (!shown) return;
    progress.step = Math.min(Math.max(step, 0), shown.data.steps.length - 1);
    tell(shown.data); // first, since the caption takes room from the stage
    stage.follow(shown.scene.disclose(progress.step));
  }

  function tell(data: ChartView): void {
    const { op } = data.steps[progress.step];
    slider.valueAsNumber = progress.step + 1;
    counter.textContent = `${count(progress.step + 1)} of ${count(data.steps.length)}`;
    const steps = (data.cut || data.steps.length < data.total) && `the first ${count(data.steps.length)} of ${data.cut ? "at least " : ""}${count(data.total)} steps`;
    fill(
      caption,
      h("span", { class: `badge ${op}` }, STEP_TITLES[op]),
      h("span", { class: "truncate spacer", title: narrate(data, progress.step) }, narrate(data, progress.step)),
      data.pruned && h("span", { class: "badge", title: "In a grammar this large, what cannot go on is left out" }, "pruned"),
      ...[windowText(data), steps].map((part) => Boolean(part) && h("span", { class: "badge warning", title: "The whole chart is too large to draw" }, part)),
    );
  }

  host.on("change", load);
  load();
}
