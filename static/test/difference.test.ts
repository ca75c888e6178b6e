import assert from "node:assert/strict";
import { test } from "node:test";
import { difference, editsBetween, editsOf, hunksBetween } from "../src/editor/sync/difference";
import { samplesMerger } from "../src/editor/sync/merge-samples";
import { Random } from "./random";
import { textOf } from "./world";

test("an edit covers only the characters that differ", () => {
  assert.deepEqual(editsBetween("12345", "17345", 10), [{ from: 11, to: 12, insert: "7" }]);
  assert.deepEqual(editsBetween("same", "same"), []);
});

test("an edit never splits a surrogate pair", () => {
  assert.deepEqual(editsBetween("a😀b", "a😁b"), [{ from: 1, to: 3, insert: "😁" }]);
});

test("insertions around an emoji are not taken for its replacement", () => {
  assert.deepEqual(editsBetween("a😀b", "a😁 😀😂b").filter(({ from, to }) => from < to), []);
});

test("hunks are whole lines, and the last may lack its end", () => {
  assert.deepEqual(hunksBetween("a\nb\nc\nd", "a\nB\nc\nd\ne"), [
    { from: 2, before: ["b\n"], after: ["B\n"] },
    { from: 6, before: ["d"], after: ["d\n", "e"] },
  ]);
});

test("a deleted line does not slide into a similar one", () => {
  assert.deepEqual(editsOf(difference("cat one\ncat two\n", "cat two\n")), [{ from: 0, to: 8, insert: "" }]);
});

test("a text with more distinct lines than UTF-16 has units is compared too", () => {
  const before = Array.from({ length: 70_000 }, (_, i) => `${i}\n`).join("");
  const after = before.replace("\n60000\n", "\n60000 kg\n");
  assert.equal(difference(before, after).apply(textOf(before)).toString(), after);
});

test("a difference turns the one text into the other", () => {
  for (let seed = 0; seed < 1000; seed++) {
    const random = new Random(seed);
    const [before, after] = [0, 1].map(() => random.text(["a", "b", "ab", " ", "\n", "😀", "😁"], 12));
    for (const recover of [difference, (a: string, b: string) => samplesMerger.difference(a, b)]) {
      const changes = recover(before, after);
      assert.equal(changes.apply(textOf(before)).toString(), after, `seed ${seed}`);
      for (const { insert } of editsOf(changes)) assert.doesNotMatch(insert, /\p{Cs}/u, `seed ${seed}`);
    }
  }
});
