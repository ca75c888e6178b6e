import assert from "node:assert/strict";
import { test } from "node:test";
import { findStranded } from "../src/editor/sync/safekeeping";
import { unsavedText } from "../src/editor/sync/shared-text";
import { type Tab, World } from "./world";

/** A tab that is offline, with an edit to each document. */
async function offline(): Promise<[World, Tab]> {
  const world = new World("kg", "one\n");
  const tab = await world.open();
  tab.disconnect();
  tab.edit({ from: 2, insert: " | g" });
  tab.do((samples) => samples.insert(["two"]));
  return [world, tab];
}

const saved = ({ documents }: World) => [documents.source.text, documents.samples.text];

for (const end of ["close", "crash"] as const) {
  test(`after a ${end}, one of the next tabs saves the edits`, async () => {
    const [world, tab] = await offline();
    if (end === "crash") tab.wait();
    tab[end]();
    const next = [await world.open(), await world.open()];
    await world.settle();
    assert.deepEqual(saved(world), ["kg | g", "one\ntwo\n"]);
    assert.equal(next[0].adoptions + next[1].adoptions, 1);
    assert.deepEqual(Object.keys(world.storage), []);
  });
}

test("the edits of a tab that is still open are left to it", async () => {
  const [world, tab] = await offline();
  tab.wait();
  const other = await world.open();
  assert.deepEqual([other.text, other.up.length, Object.keys(world.storage).length], ["kg", 0, 1]);
});

test("a push that was saved as the tab closed is not merged in again", async () => {
  const world = new World("a");
  const tab = await world.open();
  tab.edit({ from: 1, insert: "b" });
  tab.flush();
  tab.edit({ from: 2, insert: "c" });
  tab.close();
  await world.open();
  await world.settle();
  assert.equal(world.documents.source.text, "abc");
});

test("edits stay in the browser if the connection drops while they are merged in", async () => {
  const [world, tab] = await offline();
  tab.close();
  (await world.open()).crash();
  await world.open();
  await world.settle();
  assert.deepEqual(saved(world), ["kg | g", "one\ntwo\n"]);
});

test("a page that may not save finds the edits, and can discard them", async () => {
  const [world, tab] = await offline();
  tab.close();
  assert.equal(findStranded("another"), null);
  const { documents, forget } = findStranded("grammar") ?? assert.fail("nothing was kept");
  assert.equal(documents.source && unsavedText(documents.source), "kg | g");
  forget();
  assert.deepEqual(Object.keys(world.storage), []);
});

test("discarded edits are not stored again when the tab closes", async () => {
  const [world, tab] = await offline();
  tab.wait();
  tab.stranded()?.forget();
  tab.close();
  assert.deepEqual(Object.keys(world.storage), []);
});

test("leaving asks first if the page could not open again", async () => {
  const [, tab] = await offline();
  assert.equal(tab.asksBeforeLeaving(), false);
  tab.emit("denied", "This grammar is gone.");
  assert.equal(tab.asksBeforeLeaving(), true);
});

test("leaving asks first while edits can be neither saved nor stored", async () => {
  const [world, tab] = await offline();
  world.storage.fill();
  assert.equal(tab.asksBeforeLeaving(), true);
  await world.settle();
  assert.equal(tab.asksBeforeLeaving(), false);
});

test("a stored entry that cannot be read does not hold back the others", async () => {
  const [world, tab] = await offline();
  world.storage.setItem("espalier.unsaved.grammar.damaged", "{");
  tab.close();
  assert.notEqual(findStranded("grammar"), null);
  await world.open();
  await world.settle();
  assert.deepEqual(saved(world), ["kg | g", "one\ntwo\n"]);
});
