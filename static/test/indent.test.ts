import assert from "node:assert/strict";
import { test } from "node:test";
import { indent, markChanges, type Notation } from "../src/lib/indent";
import { Random } from "./random";

const laidOut = (source: string, notation: Notation = "value") => indent(source, notation).map(({ gap, text }) => gap + text).join("");

test("a short value stays on one line, with all its digits", () => {
  assert.equal(laidOut('{"n":12345678901234567890,"a b":"x,{"}'), '{n: 12345678901234567890, "a b": "x,{"}');
});

test("a long value is indented", () => {
  const value = '{"op":"and","left":{"field":"age","over":30},"right":["a","b"]}';
  assert.equal(laidOut(value), '{\n  op: "and",\n  left: {field: "age", over: 30},\n  right: ["a", "b"]\n}');
});

test("a tree is indented, and its count has a line", () => {
  const tree = "[NP [NP [N dog] [PP in [NP [N park]]]] [PP in [NP [N town]]]] (best of 2 trees)";
  assert.equal(laidOut(tree, "tree"), "[NP\n  [NP [N dog] [PP in [NP [N park]]]]\n  [PP in [NP [N town]]]]\n(best of 2 trees)");
});

test("whole tokens are marked", () => {
  const [before, after] = [indent('{"value":1250,"unit":"g"}', "value"), indent('{"value":1.25,"unit":"g"}', "value")];
  markChanges(before, after);
  assert.deepEqual([before, after].map((tokens) => tokens.filter((token) => token.changed).map((token) => token.text)), [["1250"], ["1.25"]]);
});

test("no text loses anything but its spaces", () => {
  const random = new Random(1);
  for (let i = 0; i < 2000; i++) {
    const source = Array.from({ length: 60 }, () => random.pick([...'[]{}", 1…😀(', '\\"'])).join("");
    for (const notation of ["value", "tree"] as const) assert.equal(laidOut(source, notation).replace(/\s/g, ""), source.replace(/\s/g, ""));
  }
});
