import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { definitions, endOfHeader, endsInName, ruleAt, startState, tokens, usesList } from "../src/grammar/syntax";
import { textOf } from "./world";

/** What the Go parser found in a sample. Its TestOutline keeps these files current. */
interface Outline {
  /** For each line, the name that its rule defines, or "". */
  rules: string[];
  /** The names, literals and regular expressions of the patterns, each as "style text". */
  pieces: string[];
  /** Without white space and comments. */
  expressions: string[];
  lists: string[];
}

const folder = new URL("../../core/internal/source/syntax/testdata/", import.meta.url);
const read = (name: string) => readFileSync(new URL(name, folder), "utf8");
const samples = readdirSync(folder).filter((name) => name.endsWith(".outline.json"));

function piecesAndExpressions(lines: string[]): Pick<Outline, "pieces" | "expressions"> {
  const [pieces, expressions] = [[] as string[], [] as string[]];
  const state = startState();
  for (const line of lines) {
    let part = state.depth > 0 || state.groups > 0 ? state.part : "head";
    for (const { text, style } of tokens(line, state)) {
      if (part === "clause" || part === "value") expressions[expressions.length - 1] += text.replace(/\s/g, "");
      else if (state.part === "clause" || state.part === "value") expressions.push(text);
      else if (part === "pattern" && style !== "operator" && !/^\[.*:$|^\]$/.test(text)) pieces.push(`${style ?? "word"} ${text}`);
      part = state.part;
    }
  }
  return { pieces, expressions: expressions.filter((text) => !text.startsWith("@confidence")) };
}

test("there are samples to compare", () => assert.ok(samples.includes("language.outline.json")));

for (const sample of samples) {
  const name = sample.replace(".outline.json", ".esp");
  test(`${name} is read as the Go parser reads it`, () => {
    const want = JSON.parse(read(sample)) as Outline;
    const lines = read(name).split("\n");
    const doc = textOf(read(name));
    assert.deepEqual(lines.map((_, i) => ruleAt(doc, i + 1) ?? ""), want.rules);
    const defined = [...new Set(want.rules.filter(Boolean))];
    assert.deepEqual([...definitions(doc)], defined.map((rule) => [rule, want.rules.indexOf(rule) + 1]));
    assert.deepEqual(piecesAndExpressions(lines), { pieces: want.pieces, expressions: want.expressions });
    const words = new Set(read(name).match(/[\w./-]+/g));
    assert.deepEqual([...words].filter((word) => usesList(doc, word)).sort(), want.lists.sort());
  });
}

test("a bracket that is left open does not swallow the next rule", () => {
  for (const line of ["[A] = a => f(", "[A] = (a"]) {
    const state = startState();
    Array.from(tokens(line, state));
    assert.deepEqual([...tokens("[B] = b", state)].map(({ style }) => style), ["typeName.definition", "operator", null]);
  }
});

test("a new directive goes after the others, and before rules and examples", () => {
  for (const marked of ["^", "^[A] = a\n", "# About\n@mode search\n^\n@root A\n", '@locale de\n^@example "a"\n', "@root A\n^@mode full"]) {
    assert.equal(endOfHeader(textOf(marked.replace("^", ""))), marked.indexOf("^"), marked);
  }
});

test("names are completed as they are typed, and literals are not", () => {
  for (const start of ["[A] = [De", "@", "@import std/", "[A] = a @i", "[A] = a => le", "[A] = a @if(te"]) assert.ok(endsInName(start), start);
  for (const start of ["[A] = ki", "[A] = [B] k", '@example "ki', "[A] = a => 1"]) assert.ok(!endsInName(start), start);
});
