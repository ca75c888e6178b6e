// Trees as text: in brackets, for LaTeX's forest package, and for Graphviz.

import type { Trees } from "../../lib/messages";
import { visible } from "./measure";
import type { Notation } from "./scene";

/** Indentation stops growing here, or a deep tree would take the square of its size. */
const DEEPEST = 30;

interface Writer {
  /** Returns what opens a node. `name` tells a non-terminal or an annotation from a piece of the text. */
  open(label: string, depth: number, name: boolean): string;
  close(name: boolean): string;
}

/** Writes the nodes in a range. An annotation has its text as its only child. */
function write({ parent, name, names, rule, text }: Trees, [first, end]: [number, number], writer: Writer): string {
  const parts: string[] = [];
  const open: number[] = [];
  const closeTo = (node: number): void => {
    while (open.length > 0 && open.at(-1) !== node) parts.push(writer.close(name[open.pop()!] >= 0));
  };
  for (let node = first; node < end; node++) {
    closeTo(parent[node]);
    const named = name[node] >= 0;
    parts.push(writer.open(named ? names[name[node]] : visible(text[node]), open.length, named));
    open.push(node);
    if (named && rule[node] < 0) parts.push(writer.open(visible(text[node]), open.length, false), writer.close(false));
  }
  closeTo(-1);
  return parts.join("");
}

/** As in the Penn Treebank, which NLTK reads: a tree on each line, and -LRB- and -RRB- for the text's own brackets. */
export function bracketed(trees: Trees, range: [number, number]): string {
  const escaped = (label: string): string => label.replaceAll("(", "-LRB-").replaceAll(")", "-RRB-");
  const text = write(trees, range, {
    open: (label, depth, name) => `${depth > 0 ? " " : "\n"}${name ? "(" : ""}${escaped(label)}`,
    close: (name) => (name ? ")" : ""),
  });
  return `${text.slice(1)}\n`;
}

const TEX: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // TeX would curl these quotes, and join two hyphens into a dash.
  '"': "\\texttt{\\char34}",
  "'": "\\textquotesingle{}",
  "`": "\\textasciigrave{}",
  "-": "-{}",
  "␣": "\\textvisiblespace{}",
  "↵": "$\\hookleftarrow$",
  "⇥": "$\\rightarrow$",
};

export function forest(trees: Trees, range: [number, number]): string {
  const escaped = (label: string): string => label.replace(/[\\^~<>|"'`␣↵⇥{}$&#_%]|-(?=-)/g, (c) => TEX[c] ?? `\\${c}`);
  const several = trees.parent.lastIndexOf(-1, range[1] - 1) > range[0]; // The package wants one root.
  const body = write(trees, range, {
    open: (label, depth, name) => `\n${"  ".repeat(Math.min(depth, DEEPEST) + 1)}[{${name ? escaped(label) : `\\textit{${escaped(label)}}`}}`,
    close: () => "]",
  });
  return `% \\usepackage{forest}\n\\begin{forest} for tree={parent anchor=south, child anchor=north}${several ? `\n[, phantom${body}]` : body}\n\\end{forest}\n`;
}

export function dot(trees: Trees, range: [number, number]): string {
  // Graphviz reads escapes such as \N, and entities such as &lt;, in every label.
  const escaped = (label: string): string => label.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
  const above: number[] = [];
  let count = 0;
  const body = write(trees, range, {
    open(label, depth, name) {
      above[depth] = count++;
      const edge = depth > 0 ? `  ${above[depth - 1]} -> ${above[depth]};\n` : "";
      return `  ${above[depth]} [label="${escaped(label)}"${name ? "" : ", shape=plaintext"}];\n${edge}`;
    },
    close: () => "",
  });
  return `digraph tree {\n  ordering=out;\n  node [shape=box, style=rounded];\n  edge [arrowhead=none];\n${body}}\n`;
}

export function treeNotations(trees: Trees, range: [number, number]): Notation[] {
  return [
    { title: "Bracketed text", extension: "txt", write: () => bracketed(trees, range) },
    { title: "LaTeX forest", extension: "tex", write: () => forest(trees, range) },
    { title: "Graphviz DOT", extension: "dot", write: () => dot(trees, range) },
  ];
}
