import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

export default defineConfig({ ignores: ["dist"] }, js.configs.recommended, ts.configs.recommendedTypeChecked, {
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    eqeqeq: ["error", "smart"],
    // Users' text stays text: build nodes, never markup.
    "no-restricted-properties": [
      "error",
      { property: "innerHTML", message: "Build nodes with h() instead." },
      { property: "insertAdjacentHTML", message: "Build nodes with h() instead." },
    ],
  },
});
