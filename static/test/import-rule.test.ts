import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { Linter } from "eslint";
import ts from "typescript-eslint";
import { oneWay } from "../import-rule";

/** What the rule says if a file of src held this text. */
function lint(file: string, text: string): string[] {
  const config: Linter.Config = {
    files: ["**/*.ts"],
    languageOptions: { parser: ts.parser },
    plugins: { imports: { rules: { "one-way": oneWay } } },
    rules: { "imports/one-way": "error" },
  };
  return new Linter().verify(text, config, fileURLToPath(new URL(`../src/${file}`, import.meta.url))).map(({ message }) => message);
}

test("a cycle is reported, also one of types", () => {
  assert.deepEqual(lint("lib/dom.ts", 'import type { report } from "./errors";'), ["Import cycle: lib/dom.ts → lib/errors.ts → lib/dom.ts."]);
});

test("a file imports only from earlier layers", () => {
  assert.deepEqual(lint("views/new.ts", 'import "../lib/dom";'), []);
  assert.deepEqual(lint("views/new.ts", 'import "../editor/page";'), ["views may not import editor/page.ts, which is in a later layer."]);
});
