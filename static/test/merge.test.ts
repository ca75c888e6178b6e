import assert from "node:assert/strict";
import { test } from "node:test";
import { ChangeSet } from "@codemirror/state";
import { type Merger, textMerger } from "../src/editor/sync/merge";
import { endAfter, samplesMerger } from "../src/editor/sync/merge-samples";
import { textOf } from "./world";

type Case = [name: string, base: string, mine: string, theirs: string, merged: string, clashes?: string[]];

function check(merger: Merger, cases: Case[]): void {
  for (const [name, base, mine, theirs, want, clashes = []] of cases) {
    test(name, () => {
      const merged = merger.merge(textOf(base), merger.difference(base, mine), merger.difference(base, theirs));
      assert.equal(merged.mine.apply(textOf(theirs)).toString(), want);
      assert.equal(merged.theirs.apply(textOf(mine)).toString(), want);
      assert.deepEqual(merged.clashes, clashes);
    });
  }
}

check(textMerger, [
  ["edits to different lines both apply", "a\nb\n", "a1\nb\n", "a\nb2\n", "a1\nb2\n"],
  ["edits to different digits of one number both apply", "12345", "17345", "12395", "17395"],
  ["an edit that both made applies once", "kg | g", "kg | mg | g", "kg | mg | g", "kg | mg | g"],
  ["a deletion that both made applies once", "kg | mg | g", "kg | g", "kg | g", "kg | g"],
  ["a word that both rewrote is kept in both versions", "x = 100;", "x = 200;", "x = 300;", "x = 300 200;", ["300 200"]],
  ["typing survives the deletion of the text around it", "a\nbc\nd\n", "a\nbXc\nd\n", "a\nd\n", "a\nXd\n"],
  ["a new line goes before what is typed into the next", "b\n", "a\nb\n", "Xb\n", "a\nXb\n"],
  ["a new line goes after what is typed into the last", "b", "b\nc", "bX", "bX\nc"],
]);

test("text that is retyped unchanged gives way to an edit inside it", () => {
  const base = "one two three";
  const retyped = ChangeSet.of({ from: 0, to: base.length, insert: `${base}!` }, base.length);
  const { mine, clashes } = textMerger.merge(textOf(base), retyped, textMerger.difference(base, "one 2 three"));
  assert.equal(mine.apply(textOf("one 2 three")).toString(), "one 2 three!");
  assert.deepEqual(clashes, []);
});

check(samplesMerger, [
  ["a sample that one deleted and the other edited stays", "one\ntwo\nsix\n", "one\ntwo kg\nsix\n", "one\nsix\n", "one\ntwo kg\nsix\n"],
  ["a sample that one deleted and the other left goes", "one\ntwo\n", "one kg\ntwo\n", "one\n", "one kg\n"],
  ["a sample that both deleted goes once", "one\ntwo\nsix\n", "one\nsix\n", "one\nsix\n", "one\nsix\n"],
  ["samples that both added stay apart", "one\n", "one\nmine\n", "one\ntheirs\n", "one\ntheirs\nmine\n"],
  ["edits to one sample both apply", "12345\n", "17345\n", "12395\n", "17395\n"],
  ["an edit stays out of the sample that replaced its own", "2 kg\n", "2 kg net\n", "three hours\n", "2 kg net\nthree hours\n"],
  ["typing never lands inside an escaped line end", "a\\nb\n", "a\\n\\nb\n", "a\\nX\\nb\n", "a\\nX\\n\\nb\n"],
  ["a clash after an escaped line end leaves it whole", "a\\r100\n", "a\\r200\n", "a\\r300\n", "a\\r300 200\n", ["a\\r300 200"]],
  ["an edit follows its sample past new ones", "12 kg\n", "12 kgs\n", "new\n13 kg\n", "new\n13 kgs\n"],
]);

test("a sample lasts as long as its line end", () => {
  const doc = textOf("one\ntwo\n");
  assert.equal(endAfter(doc.line(2), ChangeSet.of({ from: 4, to: 7, insert: "2" }, doc.length)), 5);
  assert.equal(endAfter(doc.line(2), ChangeSet.of({ from: 4, to: 8 }, doc.length)), null);
});
