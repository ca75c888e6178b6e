// Builds dist/, which the Go binary embeds. The output depends only on src/,
// docs/language.md, docs/tutorial.md and package-lock.json, so a rebuild changes no byte.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { marked } from "marked";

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
  entryPoints: { base: "src/styles/base.css", editor: "src/editor/main.ts", site: "src/pages/site.ts", graphviz: "src/lib/graphviz-worker.ts" },
  format: "esm",
  splitting: true,
  chunkNames: "chunks/[name]-[hash]",
  plugins: [markdown],
});
// A page's stylesheet holds those of its chunks too, and nothing loads theirs.
for (const file of readdirSync("dist/chunks")) if (file.endsWith(".css")) rmSync(`dist/chunks/${file}`);
// A classic script, since it must run before the first paint.
await build({ ...common, entryPoints: { theme: "src/lib/theme-boot.ts" }, format: "iife" });
