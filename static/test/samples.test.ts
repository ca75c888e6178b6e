import assert from "node:assert/strict";
import { test } from "node:test";
import { samplesIn } from "../src/editor/sync/sample-lines";
import { World } from "./world";

test("line ends and backslashes in samples reach other tabs as they were", async () => {
  const world = new World();
  const [a, b] = [await world.open(), await world.open()];
  const texts = ["two\nlines", "", "C:\\new\\", "\r\n"];
  a.do((samples) => samples.insert(texts));
  await world.settle();
  assert.deepEqual(b.samples.texts, texts);
  assert.deepEqual(samplesIn(world.documents.samples.text), texts);
});

test("samples past the limit are refused as a whole", async () => {
  const tab = await new World("", "one\n").open();
  const limits: number[] = [];
  tab.samples.on("full", (limit) => limits.push(limit));
  assert.equal(tab.samples.insert(Array<string>(1000).fill("x")), false);
  assert.deepEqual([tab.samples.texts, limits], [["one"], [1000]]);
  assert.equal(tab.samples.insert(Array<string>(999).fill("x")), true);
});

test("a change tells where each sample went", async () => {
  const { samples } = await new World("", "a\nb\nc\n").open();
  const moves: (number | null)[][] = [];
  samples.on("change", ({ move }) => moves.push([0, 1, 2].map(move)));
  samples.remove(1);
  samples.insert(["new"], 0);
  assert.deepEqual(moves, [
    [0, null, 1],
    [1, 2, null],
  ]);
});

test("undoing a deletion keeps what was typed just before it", async () => {
  const { samples } = await new World("", "a\nb\n").open();
  samples.set(1, "b kg");
  samples.remove(1);
  samples.undo();
  assert.deepEqual(samples.texts, ["a", "b kg"]);
  samples.redo();
  assert.deepEqual(samples.texts, ["a"]);
});

test("undo leaves alone what others did", async () => {
  const world = new World("", "a\nb\n");
  const [a, b] = [await world.open(), await world.open()];
  a.do((samples) => samples.set(0, "a1"));
  b.do((samples) => samples.set(1, "b2"));
  await world.settle();
  a.do((samples) => samples.undo());
  assert.deepEqual(a.samples.texts, ["a", "b2"]);
});

test("the sample that is being edited is put back when somebody deletes it", async () => {
  const world = new World("", "one\ntwo\nthree\n");
  const [a, b] = [await world.open(), await world.open()];
  a.samples.editing = 1;
  b.do((samples) => (samples.remove(1), samples.remove(0)));
  await world.settle();
  assert.equal(a.samples.editing, 0);
  assert.deepEqual(b.samples.texts, ["two", "three"]);
});

test("two rewrites of an escape leave each other's characters as they were", async () => {
  const world = new World("", "a\\nb\n");
  const [a, b] = [await world.open(), await world.open()];
  a.do((samples) => samples.set(0, "a\nXb"));
  b.do((samples) => samples.set(0, "a\\b"));
  await world.settle();
  assert.deepEqual(a.samples.texts, ["a\\Xb"]);
});
