// Builds dist/, which the Go binary embeds. The output depends only on src/,
// docs/language.md, docs/tutorial.md and package-lock.json, so a rebuild changes no byte.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { marked } from "marked";

/** Each file directly in src/pages is a page's script; its folders hold modules. */
const pages = readdirSync("src/pages")
  .filter((file) => file.endsWith(".ts") && !file.endsWith(".d.ts"))
  .sort()
  .map((file) => ({ in: `src/pages/${file}`, out: file.replace(/\.ts$/, "") }));

/** A page of the manual is imported as HTML. A block whose fence names a file gets an empty paragraph with that name before it. */
const markdown: Plugin = {
  name: "markdown",
  setup(bundle) {
    bundle.onLoad({ filter: /\.md$/ }, ({ path }) => ({
      contents: marked(readFileSync(path, "utf8").replace(/^```\w+ (\S+)$/gm, '<p data-file="$1"></p>\n\n$&'), { async: false }),
      loader: "text",
    }));
  },
};

const common = { bundle: true, minify: true, outdir: "dist", target: "es2022", logLevel: "warning" } as const;

rmSync("dist", { recursive: true, force: true });
await build({
  ...common,
  entryPoints: [{ in: "src/styles/base.css", out: "base" }, { in: "src/editor/main.ts", out: "editor" }, ...pages],
  format: "esm",
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  loader: { ".svg": "dataurl" },
  plugins: [markdown],
});
// A classic script, since it must run before the first paint.
await build({ ...common, entryPoints: [{ in: "src/lib/theme-boot.ts", out: "theme" }], format: "iife" });
