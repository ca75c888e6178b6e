// Graphviz places the boxes and routes the moves. It sees sizes, never the user's text.

import type { Viz } from "@viz-js/viz";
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
let loading: Promise<Viz> | undefined;

async function graphviz(): Promise<Viz> {
  loading ??= import("@viz-js/viz").then((viz) => viz.instance());
  try {
    return await loading;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

export async function layOut(sizes: { w: number; h: number }[], moves: { from: number; to: number; width: number }[]): Promise<Layout> {
  const spacer = (width: number): { html: string } => ({ html: `<table border="0" cellpadding="0" fixedsize="true" width="${Math.ceil(width)}" height="15"><tr><td></td></tr></table>` });
  const placed = (await graphviz()).renderJSON({
    graphAttributes: { rankdir: "LR", nodesep: 0.16, ranksep: 0.22, nslimit: 4, mclimit: 0.5 },
    nodeAttributes: { shape: "box", fixedsize: true, label: "" },
    edgeAttributes: { arrowsize: 0.6 },
    nodes: sizes.map(({ w, h }, i) => ({ name: String(i), attributes: { width: w / POINTS_PER_INCH, height: h / POINTS_PER_INCH } })),
    edges: moves.map(({ from, to, width }, id) => ({ tail: String(from), head: String(to), attributes: { id, label: spacer(width) } })),
  }) as Placed;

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
