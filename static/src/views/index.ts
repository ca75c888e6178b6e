// The tabs under the editor's table, in their order.

import { mountAutomaton } from "./automaton";
import { mountChart } from "./chart";
import { mountFragments } from "./fragments";
import type { View } from "./host";
import { mountRailroad } from "./railroad";
import { mountTree } from "./tree";
import { mountWhyNot } from "./why-not";
import { mountWhyThis } from "./why-this";

export const views: View[] = [
  { id: "tree", title: "Tree", mount: mountTree },
  { id: "fragments", title: "Fragments", mount: mountFragments },
  { id: "why-not", title: "Why not", mount: mountWhyNot },
  { id: "why-this", title: "Why this", mount: mountWhyThis },
  { id: "chart", title: "Chart", mount: mountChart },
  { id: "automaton", title: "Automaton", mount: mountAutomaton },
  { id: "railroad", title: "Railroad", mount: mountRailroad },
];
