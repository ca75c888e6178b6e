// Lays graphs out in a worker, since a large one takes seconds.

import type { Graph } from "@viz-js/viz";
import { cancelled } from "./errors";

let worker: Worker | undefined;
/** Fails the layout that is under way. */
let fail: ((error: Error) => void) | undefined;

function stop(error: Error): void {
  worker?.terminate();
  fail?.(error);
  worker = fail = undefined;
}

/** Resolves with Graphviz's output. A newer call cancels this one. */
export function graphviz(graph: Graph, format: "json" | "svg"): Promise<string> {
  if (fail) stop(cancelled());
  const own = (worker ??= new Worker("/static/graphviz.js", { type: "module" }));
  return new Promise((resolve, reject) => {
    fail = reject;
    own.onerror = () => stop(new Error("the script that lays out graphs cannot be loaded"));
    own.onmessage = ({ data: { output, error } }: MessageEvent<{ output: string; error?: string }>) => {
      if (error !== undefined) return stop(new Error(error));
      fail = undefined;
      resolve(output);
    };
    own.postMessage({ graph, format });
  });
}
