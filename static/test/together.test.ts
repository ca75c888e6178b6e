// Three tabs edit one draft at random, while messages are delayed and lost, tabs
// reload, and the server refuses and restarts. Each key types a character that no
// other does, so that its fate can be followed. SEEDS=5000 tries more cases.

import assert from "node:assert/strict";
import { test } from "node:test";
import { samplesIn } from "../src/editor/sync/sample-lines";
import { Random } from "./random";
import { type Tab, World } from "./world";

const seeds = Number(process.env.SEEDS ?? 50);
const steps = 150;
const traceable = /\p{Script=Han}/gu;

class Typists {
  /** The characters that were typed, and that nobody has deleted. */
  readonly kept = new Set<string>();
  private typed = 0;

  constructor(
    private readonly random: Random,
    private readonly deleting: boolean,
  ) {}

  editSource(tab: Tab): void {
    tab.edit(this.edit(tab.text, ["", "", " ", "\n", "a", "😀"]));
  }

  editSamples(tab: Tab): void {
    const { random } = this;
    const { texts } = tab.samples;
    const index = random.below(texts.length + 1);
    tab.do((samples) => {
      if (index === texts.length) {
        samples.insert([this.key()], random.below(texts.length + 1));
      } else if (this.deleting && random.below(5) === 0) {
        this.forget(texts[index]);
        samples.remove(index);
      } else {
        const { from, to, insert } = this.edit(texts[index], ["", "", " ", "\n", "\r", "\\", "a", "😀"]);
        samples.set(index, texts[index].slice(0, from) + insert + texts[index].slice(to));
      }
    });
  }

  private edit(text: string, fillers: string[]) {
    const { random } = this;
    const characters = [...text];
    const start = random.below(characters.length + 1);
    const end = this.deleting && random.below(3) === 0 ? start + 1 + random.below(4) : start;
    const [from, to] = [start, end].map((count) => characters.slice(0, count).join("").length);
    this.forget(text.slice(from, to));
    return { from, to, insert: from < to && random.below(2) === 0 ? "" : this.key() + random.pick(fillers) };
  }

  /** Every other one takes two UTF-16 units. */
  private key(): string {
    this.typed++;
    const key = String.fromCodePoint((this.typed % 2 ? 0x4e00 : 0x20000) + this.typed);
    this.kept.add(key);
    return key;
  }

  private forget(text: string): void {
    for (const character of text) this.kept.delete(character);
  }
}

/** Returns the characters that must be in the draft, and those that are. */
async function play(seed: number, deleting: boolean): Promise<{ want: string[]; got: string[] }> {
  const random = new Random(seed);
  const world = new World("[A] = a\n[B] = b\n", "one\ntwo\n");
  const typists = new Typists(random, deleting);
  for (let i = 0; i < 3; i++) await world.open();
  const actions: [weight: number, run: (tab: Tab) => unknown][] = [
    [15, (tab) => typists.editSource(tab)],
    [15, (tab) => typists.editSamples(tab)],
    [15, (tab) => tab.wait()],
    [15, (tab) => tab.up.shift()?.()],
    [30, (tab) => tab.receive()],
    [8, (tab) => tab.connect()],
    [3, (tab) => tab.disconnect()],
    [2, (tab) => (tab.close(), world.open())],
    [1, () => world.restart()],
    [2, () => (world.refusal = random.pick(["", "", "the disk is full"]))],
  ];
  const weighted = actions.flatMap(([weight, run]) => Array<typeof run>(weight).fill(run));
  for (let step = 0; step < steps; step++) await random.pick(weighted)(random.pick([...world.tabs]));
  world.refusal = "";
  await world.settle();

  const { source, samples } = world.documents;
  for (const tab of world.tabs) {
    assert.equal(tab.text, source.text);
    assert.deepEqual(tab.samples.texts, samplesIn(samples.text));
    assert.ok(tab.source.saved && tab.samples.text.saved, "an edit is not saved");
  }
  assert.deepEqual(Object.keys(world.storage), []);
  assert.match(samples.text, /^(([^\\\n]|\\[\\nr])*\n)*$/, "an escape was cut in two");
  assert.doesNotMatch(source.text + samples.text, /\p{Cs}/u, "a surrogate pair was cut in two");
  return { want: [...typists.kept], got: (source.text + samples.text).match(traceable) ?? [] };
}

async function forEachSeed(check: (seed: number) => Promise<void>): Promise<void> {
  for (let seed = 0; seed < seeds; seed++) {
    await check(seed).catch((error: Error) => assert.fail(`seed ${seed}: ${error.stack}`));
  }
}

test("tabs that only add text converge, with each character there once", () =>
  forEachSeed(async (seed) => {
    const { want, got } = await play(seed, false);
    assert.deepEqual(got.sort(), want.sort());
  }));

// Where two tabs rewrote one word, both versions stay, so a character may be there twice or come back.
test("tabs that also delete converge, and lose nothing that nobody deleted", () =>
  forEachSeed(async (seed) => {
    const { want, got } = await play(seed, true);
    assert.deepEqual(want.filter((character) => !got.includes(character)), []);
  }));
