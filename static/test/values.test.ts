import assert from "node:assert/strict";
import { test } from "node:test";
import { prettyValue } from "../src/lib/values";

test("a value is written as a grammar writes it, and its strings stay as they are", () => {
  assert.equal(prettyValue('{"größe":1,"net weight":[2,3]}'), '{größe: 1, "net weight": [2, 3]}');
  assert.equal(prettyValue('{"note":"a,b: c"}'), '{note: "a,b: c"}');
});
