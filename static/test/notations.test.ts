import assert from "node:assert/strict";
import { test } from "node:test";
import { instance } from "@viz-js/viz";
import type { Trees } from "../src/lib/messages";
import { clipRule } from "../src/views/drawing/measure";
import { bracketed, dot, forest } from "../src/views/drawing/notations";

const odd = '"\\N&lt;{50%}_';

/** (Call_1 f "(" (Word odd) " " (Empty)), and then a second tree. */
const trees: Trees = {
  parent: [-1, 0, 0, 0, 0, 0, -1],
  name: [0, -1, -1, 1, -1, 2, -1],
  rule: [0, -1, -1, -1, -1, 0, -1],
  text: ["", "f", "(", odd, " ", "", "x"],
  names: ["Call_1", "Word", "Empty"],
  start: [],
  end: [],
  rules: [],
  values: {},
  labels: {},
  groups: {},
  bare: false,
};

test("brackets in the text do not unbalance a bracketed tree", () => {
  assert.equal(bracketed(trees, [0, 7]), `(Call_1 f -LRB- (Word ${odd}) ␣ (Empty))\nx\n`);
});

test("LaTeX gets no sign that it would obey", () => {
  const lines = [
    "% \\usepackage{forest}",
    "\\begin{forest} for tree={parent anchor=south, child anchor=north}",
    "  [{Call\\_1}",
    "    [{\\textit{f}}]",
    "    [{\\textit{(}}]",
    "    [{Word}",
    "      [{\\textit{\\texttt{\\char34}\\textbackslash{}N\\&lt;\\{50\\%\\}\\_}}]]",
    "    [{\\textit{\\textvisiblespace{}}}]",
    "    [{Empty}]]",
    "\\end{forest}\n",
  ];
  assert.equal(forest(trees, [0, 6]), lines.join("\n"));
  assert.match(forest(trees, [0, 7]), /\[, phantom\n[^]*\{x\}\}\]\]\n/);
});

test("Graphviz draws each text as it is", async () => {
  const picture = (await instance()).renderString(dot(trees, [0, 6]), { format: "svg" });
  const found = (pattern: RegExp): string[] => Array.from(picture.matchAll(pattern), (match) => match[1]).sort();
  assert.deepEqual(found(/>([^<]+)<\/text>/g), ["&quot;\\N&amp;lt;{50%}_", "(", "Call_1", "Empty", "Word", "f", "␣"]);
  assert.deepEqual(found(/<title>(\d)&#45;&gt;/g), ["0", "0", "0", "0", "0", "3"]);
});

test("a shortened rule keeps its name and its dot", () => {
  const words = Array.from({ length: 60 }, (_, i) => `word${i}`);
  for (let at = 0; at <= words.length; at++) {
    const short = clipRule(`[Name] = ${words.toSpliced(at, 0, "•").join(" ")}`, 60);
    assert.ok(short.length <= 60 && short.startsWith("[Name] = ") && short.includes(`• ${words[at] ?? ""}`.trim()), short);
  }
});
