import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { oneWay } from "./import-rule";

export default defineConfig({ ignores: ["dist"] }, js.configs.recommended, ts.configs.recommendedTypeChecked, {
  languageOptions: { parserOptions: { projectService: true } },
  plugins: { imports: { rules: { "one-way": oneWay } } },
  rules: {
    "imports/one-way": "error",
    "no-restricted-globals": ["error", { name: "fetch", message: "Call the server with api() from lib/api." }],
    "no-restricted-syntax": [
      "error",
      { selector: ":matches(IfStatement, ConditionalExpression) > .test AssignmentExpression", message: "Assign on a line of its own." },
    ],
    "@typescript-eslint/no-floating-promises": ["error", { allowForKnownSafeCalls: [{ from: "package", package: "node:test", name: "test" }] }],
    eqeqeq: ["error", "smart"],
    // Users' text stays text: build nodes, never markup.
    "no-restricted-properties": [
      "error",
      { property: "innerHTML", message: "Build nodes with h() instead." },
      { property: "insertAdjacentHTML", message: "Build nodes with h() instead." },
    ],
  },
});
