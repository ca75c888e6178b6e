// Runs Graphviz for lib/graphviz.

import { type Graph, instance } from "@viz-js/viz";

const viz = instance();

onmessage = ({ data: { graph, format } }: MessageEvent<{ graph: Graph; format: string }>) => {
  void viz.then((loaded) => ({ output: loaded.renderString(graph, { format }) })).catch((error: unknown) => ({ error: String(error) })).then(postMessage);
};
