// Builds dist/, which the Go binary embeds. The output depends only on src/ and
// package-lock.json, so a rebuild of the same sources changes no byte.

import { existsSync, readdirSync, rmSync } from "node:fs";
import { build } from "esbuild";

/** Each file directly in src/pages is a page's script; its folders hold modules. */
const pages = readdirSync("src/pages")
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
  .sort()
  .map((file) => ({ in: `src/pages/${file}`, out: file.replace(/\.ts$/, "") }));

const editor = [{ in: "src/editor/main.ts", out: "editor" }].filter((entry) => existsSync(entry.in));

const common = { bundle: true, minify: true, outdir: "dist", target: "es2022", logLevel: "warning" } as const;

rmSync("dist", { recursive: true, force: true });
await build({
  ...common,
  entryPoints: [{ in: "src/styles/base.css", out: "base" }, ...editor, ...pages],
  format: "esm",
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  loader: { ".svg": "dataurl" },
});
// A classic script, since it must run before the first paint.
await build({ ...common, entryPoints: [{ in: "src/lib/theme-boot.ts", out: "theme" }], format: "iife" });
