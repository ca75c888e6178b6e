import assert from "node:assert/strict";
import { test } from "node:test";
import { World } from "./world";

test("an edit counts as saved only once the server says so", async () => {
  const world = new World("kg");
  const tab = await world.open();
  tab.edit({ from: 2, insert: " | g" });
  tab.flush();
  assert.deepEqual([world.documents.source.text, tab.source.saved], ["kg | g", false]);
  await tab.receive();
  assert.equal(tab.source.saved, true);
});

test("a push that came too late is merged and sent again", async () => {
  const world = new World("b");
  const [a, b] = [await world.open(), await world.open()];
  a.edit({ from: 0, insert: "a " });
  b.edit({ from: 1, insert: " c" });
  a.flush();
  b.flush();
  assert.equal(world.documents.source.text, "a b");
  await world.settle();
  assert.deepEqual([a.text, b.text, world.documents.source.text], ["a b c", "a b c", "a b c"]);
});

for (const restart of [false, true]) {
  test(`a push whose answer was lost is not applied twice${restart ? ", after a restart" : ""}`, async () => {
    const world = new World("a");
    const tab = await world.open();
    tab.edit({ from: 1, insert: "b" });
    tab.flush();
    tab.edit({ from: 2, insert: "c" });
    tab.disconnect();
    if (restart) world.restart();
    await world.settle();
    assert.equal(world.documents.source.text, "abc");
  });
}

test("edits made in two tabs while the server is down both apply", async () => {
  const world = new World("12345");
  const [a, b] = [await world.open(), await world.open()];
  world.restart();
  a.edit({ from: 1, to: 2, insert: "7" });
  b.edit({ from: 3, to: 4, insert: "9" });
  a.connect();
  await a.receive();
  a.flush();
  world.restart();
  await world.settle();
  assert.deepEqual([a.text, b.text], ["17395", "17395"]);
});

test("a clash is reported in the tab that merged", async () => {
  const world = new World("100");
  const [a, b] = [await world.open(), await world.open()];
  a.edit({ from: 0, to: 1, insert: "2" });
  b.edit({ from: 0, to: 1, insert: "3" });
  await world.settle();
  assert.deepEqual([a.text, a.clashes, b.clashes], ["200 300", [], ["200 300"]]);
});

test("a refused push keeps its edit, and is tried again", async () => {
  const world = new World();
  const tab = await world.open();
  world.refusal = "the disk is full";
  tab.edit({ from: 0, insert: "kg" });
  tab.flush();
  await tab.receive();
  assert.deepEqual([tab.text, tab.source.saved, tab.source.error], ["kg", false, "the disk is full"]);
  world.refusal = "";
  await world.settle();
  assert.deepEqual([world.documents.source.text, tab.source.error], ["kg", ""]);
});

test("unsaved typing survives a draft that is replaced as a whole", async () => {
  const world = new World("a\nb\n");
  const tab = await world.open();
  tab.edit({ from: 3, insert: "!" });
  world.replace("source", "new\na\nb\n");
  await world.settle();
  assert.equal(world.documents.source.text, "new\na\nb!\n");
});

test("after a backup is restored, edits of the same version of another text are not trusted", async () => {
  const world = new World("old");
  const tab = await world.open();
  tab.disconnect();
  Object.assign(world.documents.source, { text: "new!", version: 2, history: [[3, [0, "!"]]] });
  await world.settle();
  assert.equal(tab.text, "new!");
});
