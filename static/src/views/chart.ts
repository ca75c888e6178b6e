// The Chart tab: three textbook parsers, step by step.

import { fill, h } from "../lib/dom";
import type { ChartView } from "../lib/messages";
import { iconButton } from "../widgets/icons";
import { lightSet } from "./automaton";
import { type ChartScene, narrate, type Progress } from "./chart/data";
import { EdgesScene } from "./chart/edges";
import { SetsScene } from "./chart/sets";
import { TriangleScene } from "./chart/triangle";
import type { Host } from "./host";
import { button, Panel, segments } from "./panel";

const CHARTS = [
  { kind: "earley", title: "Earley", Scene: SetsScene },
  { kind: "cky", title: "CYK", Scene: TriangleScene },
  { kind: "bottom-up", title: "Bottom-up", Scene: EdgesScene },
] as const;

const STEP_TITLES = { predict: "Predict", scan: "Scan", complete: "Complete", assert: "Assert", constituent: "Found", active: "Active" };

export function mountChart(element: HTMLElement, host: Host): () => void {
  const panel = new Panel(element, host, "chart");
  const stage = panel.stage("Chart");
  const progress: Progress = { step: 0 };
  let chart: (typeof CHARTS)[number] = CHARTS[0];
  let shown: { data: ChartView; scene: ChartScene } | null = null;

  const slider = h("input", { type: "range", min: 1, "aria-label": "Step", oninput: () => go(slider.valueAsNumber - 1) });
  const count = h("span", { class: "view-count" });
  const controls = h(
    "span",
    { class: "view-stepper chart-steps", hidden: true },
    iconButton("start", "First step", () => go(0)),
    iconButton("previous", "Previous step", () => go(progress.step - 1)),
    slider,
    iconButton("next", "Next step", () => go(progress.step + 1)),
    iconButton("end", "Last step", () => go(Infinity)),
    count,
  );
  const states = button("Show states", () => host.showTab("automaton"));
  states.title = "Light this step's Earley set in the Automaton tab";
  const caption = h("p", { class: "chart-caption", role: "status" });
  const kinds = segments("Parser", CHARTS.map(({ title }) => title), (index) => {
    chart = CHARTS[index];
    load();
  });
  panel.setTools(kinds, controls, states);

  function load(): void {
    panel.load(chart.kind, {}, host.row?.text ?? null, draw);
  }

  function draw(data: ChartView): void {
    controls.hidden = states.hidden = data.steps.length === 0;
    if (data.steps.length === 0) {
      shown = null;
      return panel.say("The chart is empty", "No rule can begin with anything in this row.", button("Why not?", () => host.showTab("why-not")));
    }
    progress.step = data.steps.length - 1;
    shown = { data, scene: new chart.Scene(data, progress) };
    slider.max = String(data.steps.length);
    panel.show(stage.element, caption);
    stage.show(shown.scene, `${chart.kind} ${host.row?.text}`);
    tell(data);
  }

  function go(step: number): void {
    if (!shown) return;
    progress.step = Math.min(Math.max(step, 0), shown.data.steps.length - 1);
    stage.follow(shown.scene.disclose(progress.step));
    tell(shown.data);
  }

  function tell(data: ChartView): void {
    const { op, to } = data.steps[progress.step];
    slider.valueAsNumber = progress.step + 1;
    count.textContent = `${(progress.step + 1).toLocaleString("en")} of ${data.steps.length.toLocaleString("en")}`;
    fill(
      caption,
      h("span", { class: `badge ${op}` }, STEP_TITLES[op]),
      h("span", { class: "truncate spacer" }, narrate(data, progress.step)),
      data.pruned && h("span", { class: "badge", title: "In a grammar this large, what cannot go on is left out" }, "pruned"),
      data.cut && h("span", { class: "badge warning", title: "The whole chart is too large to draw" }, "the beginning only"),
    );
    lightSet(host.row?.text ?? "", to);
  }

  panel.on("change", load);
  load();
  return panel.close;
}
