// A lint rule: imports point one way. It counts imports of types too, which the usual plug-ins skip.

import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Rule } from "eslint";
import ts from "typescript";

/** The folders of src, from the bottom up. A file imports only from its own folder and from those before it. */
const layers = ["lib", "grammar", "widgets", "dialogs", "views", "pages", "editor/sync", "editor/code", "editor/rows", "editor/learn", "editor/shell"];

const root = join(import.meta.dirname, "src");
const short = (file: string) => relative(root, file).replaceAll("\\", "/");
const layerOf = (file: string) => layers.findIndex((layer) => short(file).startsWith(`${layer}/`));

/** The modules of this project that a file imports, each with the place of its name. */
function importsOf(file: string, text = readFileSync(file, "utf8")): { module: string; offset: number }[] {
  return ts.preProcessFile(text).importedFiles.flatMap(({ fileName, pos }) => {
    const path = join(dirname(file), fileName);
    const module = [`${path}.ts`, join(path, "index.ts")].find((candidate) => ts.sys.fileExists(candidate));
    return fileName.startsWith(".") && module ? { module, offset: pos } : [];
  });
}

/** A chain of imports that leads from one file to another. `seen` holds the files that need no further search. */
function chain(from: string, to: string, seen: Set<string>): string[] | null {
  if (from === to) return [to];
  if (seen.has(from)) return null;
  seen.add(from);
  for (const { module } of importsOf(from)) {
    const rest = chain(module, to, seen);
    if (rest) return [from, ...rest];
  }
  return null;
}

export const oneWay: Rule.RuleModule = {
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      const own = layerOf(filename);
      const seen = new Set<string>();
      for (const { module, offset } of importsOf(filename, sourceCode.text)) {
        const report = (message: string) => context.report({ loc: sourceCode.getLocFromIndex(offset), message });
        // The files directly in editor/ tie its folders together, and only what is above sync may import them.
        const other = layerOf(module) < 0 ? layers.indexOf("editor/code") : layerOf(module);
        if (own >= 0 && other > own) report(`${layers[own]} may not import ${short(module)}, which is in a later layer.`);
        const cycle = chain(module, filename, seen);
        if (cycle) report(`Import cycle: ${[filename, ...cycle].map(short).join(" → ")}.`);
      }
    },
  }),
};
