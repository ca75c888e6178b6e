// Times nearley on a grammar in NLTK's notation. It packs no forest, so it builds every tree.

import nearley from "nearley";
import { readText, timed, usage } from "./driver.js";

type RuleSymbol = string | { literal: string };

interface Rule {
  name: string;
  symbols: RuleSymbol[];
}

/** nearley keeps names as keys of plain objects, where "constructor" is taken. */
const nonterminal = (name: string) => `n_${name}`;

function readRules(line: string): Rule[] {
  const arrow = line.indexOf("->");
  if (arrow < 0) throw new Error(`not a rule: ${line}`);
  const name = nonterminal(line.slice(0, arrow).trim());
  const alternatives: RuleSymbol[][] = [[]];
  for (const [word] of line.slice(arrow + 2).matchAll(/"[^"]*"|'[^']*'|\||[^\s|]+/g)) {
    if (word === "|") alternatives.push([]);
    else alternatives[alternatives.length - 1].push(/^["']/.test(word) ? { literal: word.slice(1, -1) } : nonterminal(word));
  }
  return alternatives.map((symbols) => ({ name, symbols }));
}

function readGrammar(text: string): { ParserStart: string; ParserRules: Rule[] } {
  const lines = text
    .replace(/\\[ \t\r]*\n/g, " ")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"));
  const start = lines.find((line) => line.startsWith("%start"))?.split(/\s+/)[1];
  const rules = lines.filter((line) => !line.startsWith("%")).flatMap(readRules);
  return { ParserStart: start === undefined ? rules[0].name : nonterminal(start), ParserRules: rules };
}

const rejected = "rejected";

function accepts(grammar: nearley.Grammar, words: string[]): boolean {
  // Its account of a rejection is slow, and no part of parsing.
  const parser = Object.assign(new nearley.Parser(grammar), { reportError: () => rejected });
  try {
    // Its default lexer steps through anything that has a length, though its types ask for a string.
    return parser.feed(words as unknown as string).results.length > 0;
  } catch (error) {
    if (error instanceof Error && error.message === rejected) return false;
    throw error;
  }
}

const args = process.argv.slice(2);
if (args.length !== 2) usage("GRAMMAR.cfg SENTENCES.txt");

const source = readGrammar(readText(args[0]));
const vocabulary = new Set(source.ParserRules.flatMap((rule) => rule.symbols.flatMap((s) => (typeof s === "string" ? [] : s.literal))));
const sentences = readText(args[1])
  .split("\n")
  .map((line) => line.split(/\s+/).filter(Boolean))
  .filter((words) => words.length > 0);
const known = sentences.filter((words) => words.every((word) => vocabulary.has(word)));

const [grammar, compileSeconds] = timed(() => nearley.Grammar.fromCompiled(source));
const [accepted, parseSeconds] = timed(() => known.filter((words) => accepts(grammar, words)).length);

console.log(JSON.stringify({ peer: "nearley", compile_s: compileSeconds, parse_s: parseSeconds, sentences: sentences.length, accepted }));
