// "Use this version": the lines that run a published grammar outside the editor.

import { copySelected } from "../../lib/clipboard";
import { h, openDialog } from "../../lib/dom";
import type { CorpusInfo, Row } from "../../lib/messages";
import type { Page } from "../page";

/** A word as a POSIX shell wants it. */
function quote(word: string): string {
  return /^[\w@./:=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** A row in view that the grammar matches, and whose whole text the page has: the selected one if it does. */
function matchingRow({ results }: Page): Row | null {
  return [results.selected, ...(results.answer?.rows ?? [])].find((row) => row?.status === "match" && !row.clipped) ?? null;
}

function matchingText(row: Row | null): string {
  if (!row) return "your text";
  const match = row.matches?.[0];
  return row.text.length < 60 || !match ? row.text : [...row.text].slice(match.start, match.end).join("");
}

/** The arguments with which the command line reads a corpus's file as the editor does. */
function readingArguments(c: CorpusInfo): string[] {
  const flag = (name: string, value: string, usual = "") => (value && value !== usual ? [`--${name}`, value] : []);
  const extension = /\.(\w+)(?:\.gz)?$/.exec(c.name.toLowerCase())?.[1] ?? "";
  return [
    c.name,
    ...[c.column, ...c.more_columns].flatMap((column) => flag("column", column)),
    ...flag("now-column", c.now_column),
    ...flag("input-format", c.format, { txt: "text", json: "jsonl" }[extension] ?? extension),
    ...flag("encoding", c.encoding),
    ...flag("sheet", c.sheet),
    ...flag("delimiter", c.delimiter, c.format === "tsv" ? "tab" : ","),
    ...(c.header_row < 0 ? ["--no-header"] : []),
    ...(c.header_row > 1 ? flag("header-row", String(c.header_row)) : []),
    ...flag("records", c.records, "line"),
    ...flag("record-start", c.record_start),
    ...flag("json-path", c.json_path),
    ...flag("input", c.input, "page"),
  ];
}

/** Python that loads a grammar with these arguments, and parses a text and the corpus's columns. A JSON string is one in Python too. */
function pythonLines(loading: string[], corpus: CorpusInfo | null, text: string, now?: string): string[] {
  const column = (name: string) => `df[${JSON.stringify(name)}]`;
  const input = corpus?.input && corpus.input !== "page" ? [`input="${corpus.input}"`] : [];
  const nows = corpus?.now_column ? `, now=${column(corpus.now_column)}` : "";
  const columns = [corpus?.column || "text", ...(corpus?.more_columns ?? [])];
  return [
    "import espalier",
    `grammar = espalier.load(${[...loading, ...input].join(", ")})`,
    `result = grammar.parse(${JSON.stringify(text)}${now ? `, now="${now}"` : ""})`,
    ...columns.map((name, i) => `values${i ? `_${i + 1}` : ""} = grammar.extract(${column(name)}${nows})`),
  ];
}

/** Lines to copy, under a heading. */
function copyable(title: string, text: string): HTMLElement {
  const block = h("pre", { tabindex: 0 }, text);
  const copy = () => {
    getSelection()?.selectAllChildren(block);
    void copySelected(text);
  };
  const button = h("button", { class: "btn ghost small", "aria-label": `Copy: ${title}`, onclick: copy }, "Copy");
  return h("section", null, h("div", { class: "row" }, h("h3", { class: "spacer" }, title), button), block);
}

export function openUse(page: Page): void {
  const { config, facts } = page;
  const standard = config.kind === "standard";
  const version = config.version || facts.latest;
  const source = standard ? config.name : `${facts.name}@${version}`;
  const row = matchingRow(page);
  const [text, now] = [matchingText(row), row?.now ?? facts.now];
  const run = [
    "espalier",
    "run",
    source,
    ...(facts.corpus ? readingArguments(facts.corpus) : ["rows.csv", "--column", "text"]),
    ...(facts.now ? ["--now", facts.now] : []),
    ...(standard ? [] : ["--server", location.origin]),
    "-o",
    "results.csv",
  ];
  const curl = `curl${config.team ? ' -H "Authorization: Bearer $ESPALIER_TOKEN"' : ""}`;
  const parse = `${curl} ${location.origin}/api/v1/parse \\\n  --json ${quote(JSON.stringify({ grammar: source, texts: [text], now: now || undefined }))}`;
  const file = `${facts.name}.xml`;
  const go = [
    ...(standard
      ? [`grammar, _ := core.Standard(${JSON.stringify(source)})`]
      : [
          `// ${curl} -o ${file} '${location.origin}/api/v1/grammars/${facts.name}/export?format=bundle&version=${version}'`,
          `grammar, err := core.File("${file}")`,
          "if err != nil {\n\treturn err\n}",
        ]),
    "g, err := core.Compile(ctx, grammar, core.Options{})",
    "if err != nil {\n\treturn err\n}",
    ...(now ? [`now, _ := core.ParseNow("${now}")`] : []),
    `result := g.Parse(ctx, ${JSON.stringify(text)}, core.ParseOptions{${now ? "Now: now" : ""}})`,
  ];
  const where = [...(standard ? [] : [`server=${JSON.stringify(location.origin)}`]), ...(facts.now ? [`now="${facts.now}"`] : [])];
  const python = pythonLines([JSON.stringify(source), ...where], facts.corpus, text, row?.now);
  const token = config.team && !standard && h("p", { class: "muted" }, "Set ESPALIER_TOKEN to one of your API tokens first.");
  const lines = [
    copyable("Command line", run.map(quote).join(" ")),
    copyable("Python, with pandas or Polars", python.join("\n")),
    copyable("HTTP", parse),
    copyable("Go, with github.com/espalier-ide/espalier/core", go.join("\n")),
  ];
  openDialog(`Use ${source}`, h("div", { class: "stack" }, token, ...lines)).classList.add("wide");
}
