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
  { id: "fragments", title: "Fragments", purpose: "the row's tokens and annotations", mount: mountFragments },
  { id: "why-not", title: "Why not", mount: mountWhyNot },
  { id: "why-this", title: "Why this", purpose: "why one tree won over another", mount: mountWhyThis },
  { id: "chart", title: "Chart", purpose: "a parser's steps", mount: mountChart },
  { id: "automaton", title: "Automaton", purpose: "what the grammar compiles to", mount: mountAutomaton },
  { id: "railroad", title: "Railroad", purpose: "what a rule accepts", mount: mountRailroad },
];
