// Draws the graph of imports: all of it, or the part around one grammar.

import type { Graph } from "@viz-js/viz";
import { api } from "../../lib/api";
import { fill, h } from "../../lib/dom";
import { graphviz } from "../../lib/graphviz";
import { type Kind, linkTo } from "./kinds";

interface Edge {
  from: string;
  kind: Kind;
  to: string;
  version: number;
  latest: number;
  draft: boolean;
}

// A list may have a grammar's name.
const tail = (edge: Edge) => `grammar ${edge.from}`;
const head = (edge: Edge) => `${edge.kind} ${edge.to}`;

export async function mountGraph(root: HTMLElement): Promise<void> {
  const { imports } = await api<{ imports: Edge[] }>("GET /graph");
  const centre = root.dataset.name && `grammar ${root.dataset.name}`;
  const edges = centre ? [...new Set([...reach(imports, centre, tail, head), ...reach(imports, centre, head, tail)])] : imports;
  if (edges.length === 0) {
    fill(root, h("p", { class: "empty" }, "Nothing to draw yet. A grammar uses another with a line such as @import std/weight."));
    return;
  }
  const svg = new DOMParser().parseFromString(await graphviz(describe(edges, centre), "svg"), "image/svg+xml").documentElement;
  svg.querySelectorAll("title").forEach((title) => title.remove());
  svg.ariaLabel = "The graph of imports";
  root.tabIndex = 0;
  fill(root, svg);
}

/** The edges that can be followed from a node. */
function reach(edges: Edge[], start: string, near: (edge: Edge) => string, far: (edge: Edge) => string): Edge[] {
  const seen = new Set([start]);
  for (const node of seen) {
    for (const edge of edges) if (near(edge) === node) seen.add(far(edge));
  }
  return edges.filter((edge) => seen.has(near(edge)));
}

function describe(edges: Edge[], centre?: string): Graph {
  const node = (id: string) => {
    const [kind, name] = id.split(" ") as [Kind, string];
    const look = kind === "list" ? { shape: "note", style: "filled" } : { shape: "box", style: "filled,rounded" };
    return { name: id, attributes: { ...look, label: name, href: linkTo(kind, name), class: id === centre ? "centre" : kind } };
  };
  const edge = (e: Edge) => {
    const behind = e.version < e.latest;
    const label = e.draft && !behind ? "draft" : behind ? `v${e.version} of ${e.latest}` : e.version ? `v${e.version}` : "";
    return { tail: tail(e), head: head(e), attributes: { label, style: behind ? "dashed" : "solid", class: behind ? "behind" : "current" } };
  };
  return {
    graphAttributes: { rankdir: "LR", bgcolor: "transparent", nodesep: 0.25, ranksep: 0.45 },
    nodeAttributes: { fontname: "Helvetica", fontsize: 10, height: 0.34, margin: "0.2,0.05" },
    edgeAttributes: { fontname: "Helvetica", fontsize: 8.5, arrowsize: 0.6 },
    nodes: [...new Set(edges.flatMap((e) => [tail(e), head(e)]))].map(node),
    edges: edges.map(edge),
  };
}
