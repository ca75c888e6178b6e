// Graphviz places the boxes and routes the moves. It sees sizes, never the user's text.

import { graphviz } from "../../lib/graphviz";
import type { Box, Point } from "../drawing/pen";

interface Route {
  curve: Point[];
  tip: Point;
  label: Point;
}

export interface Layout {
  width: number;
  height: number;
  boxes: Box[];
  routes: Route[];
}

/** The part of Graphviz's JSON that is read. */
interface Placed {
  bb: string;
  objects: { pos: string }[];
  edges?: { id: string; pos: string; lp: string }[];
}

const POINTS_PER_INCH = 72;

export async function layOut(sizes: { w: number; h: number }[], moves: { from: number; to: number; width: number }[]): Promise<Layout> {
  const spacer = (width: number): { html: string } => ({ html: `<table border="0" cellpadding="0" fixedsize="true" width="${Math.ceil(width)}" height="15"><tr><td></td></tr></table>` });
  const graph = {
    graphAttributes: { rankdir: "LR", nodesep: 0.16, ranksep: 0.22, nslimit: 4, mclimit: 0.5 },
    nodeAttributes: { shape: "box", fixedsize: true, label: "" },
    edgeAttributes: { arrowsize: 0.6 },
    nodes: sizes.map(({ w, h }, i) => ({ name: String(i), attributes: { width: w / POINTS_PER_INCH, height: h / POINTS_PER_INCH } })),
    edges: moves.map(({ from, to, width }, id) => ({ tail: String(from), head: String(to), attributes: { id, label: spacer(width) } })),
  };
  const placed = JSON.parse(await graphviz(graph, "json")) as Placed;

  const [, , width, height] = placed.bb.split(",").map(Number);
  const point = (text: string): Point => {
    const [x, y] = text.split(",").slice(-2).map(Number);
    return [x, height - y];
  };
  const boxes = sizes.map(({ w, h }, i) => {
    const [x, y] = point(placed.objects[i].pos);
    return { x: x - w / 2, y: y - h / 2, w, h };
  });
  const routes: Route[] = [];
  for (const edge of placed.edges ?? []) {
    const [tip, ...curve] = edge.pos.split(" ").map(point);
    routes[Number(edge.id)] = { tip, curve, label: point(edge.lp) };
  }
  return { width, height, boxes, routes };
}
