import assert from "node:assert/strict";
import { test } from "node:test";
import { guessNotation } from "../src/grammar/notations";

const pastes = {
  regex: [
    String.raw`(?P<year>\d{4})-(?P<month>\d\d)`,
    String.raw`[A-Z]{2}\d+`,
    String.raw`user=(?<name>\w+);`,
    String.raw`"(.*?)"`,
    String.raw`#[0-9a-f]{6}`,
    String.raw`/^a+$/i`,
    String.raw`DATE = re.compile(r"\d+")`,
    "(?x)\n a # one\n b",
  ],
  abnf: ["year = 4DIGIT", '   sign = "+" / "-"\r\n   n = [sign] 1*DIGIT\r\n', "; note\na =/ %x41", 'a = b\n    [c] "="'],
  none: [
    "[Weight] = [Decimal] kg",
    "# note\n[Year] = `\\d{4}`",
    "| `\\d+` => 1",
    "`\\d+`",
    "Unit = kg | lb",
    "@import std/weight",
    '@if(text matches "^a.*")',
    "# matches \\d and .*",
    "[Number] [Unit]?",
    "net weight 2 kg",
  ],
};

for (const [notation, texts] of Object.entries(pastes))
  test(`pastes that are ${notation}`, () => {
    for (const text of texts) assert.equal(guessNotation(text) ?? "none", notation, text);
  });
