// All that the pages know of a grammar's syntax: enough to colour a text and find
// its rules without waiting for the server. The Go package syntax is the authority,
// and test/syntax.test.ts compares this module with it on the same samples.

import { StringStream } from "@codemirror/language";
import type { Text } from "@codemirror/state";

const blank = String.raw`\s\u0085\u200B\u2060`;
const name = String.raw`[\p{L}\p{N}\p{M}\p{Join_Control}_.\-]+`;
const count = String.raw`\{\d+(?:,\d*)?\}`;
/** A character of a literal without quotes. A count ends the literal, but can start it. */
const bare = String.raw`(?:(?!=>|<!)[^${blank}[\]()|?*+~!"\x60#@])`;
const startingWith = (source: string) => new RegExp(`^${source}`, "u");

const blanks = startingWith(`[${blank}]+`);
const ruleHead = startingWith(String.raw`[${blank}]*\[(${name})\][${blank}]*\+?=(?!=)`);
const ruleBar = startingWith(String.raw`[${blank}]*\|`);
const directiveHead = startingWith(String.raw`[${blank}]*@(\w*)`);
const operand = startingWith(`[^${blank}#]+`);
const bracketedName = startingWith(String.raw`\[${name}\]`);
const bareLiteral = startingWith(`${bare}(?:(?!${count})${bare})*`);
const exactCase = startingWith(`c(?:(?=${count})|(?!${bare}))`);
const counted = startingWith(count);
/** The start of a label on anything but a name. */
const label = startingWith(String.raw`\[${name}:(?=[("\x60]|\[\*\])`);
const quoted = /^"(?:[^"\\]|\\.)*"?/;
const backticked = /^`[^`]*`?/;

const isExample = (keyword: string | undefined) => keyword === "example" || keyword === "reject";

interface State {
  /** What comes next in the line. A `clause` is an expression that ends with its bracket. */
  part: "head" | "sign" | "pattern" | "directive" | "clause" | "value";
  /** The brackets that are open in an expression, which continues on the next line while there are any. */
  depth: number;
  /** Likewise for the round brackets of a pattern. */
  groups: number;
}

export function startState(): State {
  return { part: "head", depth: 0, groups: 0 };
}

const continues = (state: State) => state.depth > 0 || state.groups > 0;

/** Prepares for a line. A rule or a directive ends what was left open, though in a group an indented line is no rule. */
function startLine(line: string, state: State): void {
  const startsRule = ruleHead.test(line) && (state.groups === 0 || line.startsWith("["));
  if (!continues(state) || startsRule || directiveHead.test(line)) Object.assign(state, startState());
}

/** Reads one token, and returns its style. */
export function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) startLine(stream.string, state);
  if (stream.match(blanks)) return null;
  if (state.depth === 0 && stream.match(/^#.*/)) return "comment";
  if (state.part === "clause" || state.part === "value") return expression(stream, state);
  if (stream.match("=>")) {
    state.part = "value";
    state.groups = 0;
    return "keyword";
  }
  if (state.part === "directive") {
    if (stream.match(quoted)) return "string";
    if (directiveHead.exec(stream.string)?.[1] === "skip" && stream.match(backticked)) return "regexp";
    if (stream.match(bracketedName)) return "typeName";
    stream.match(operand);
    return /^(as|list|grammar)$/.test(stream.current()) ? "keyword" : null;
  }

  const { part } = state;
  state.part = "pattern";
  if (part === "sign" && stream.match(/^\+?=/)) return "operator";
  if (stream.match(/^@[\w-]*/)) {
    if (part === "head") state.part = "directive";
    else if (stream.match(/^\s*\(/, false)) state.part = "clause";
    return "keyword";
  }
  if (part === "pattern" && (stream.match(label) || stream.match("]"))) return "typeName";
  if (stream.match(/^\[[^\]\s]*\]?/)) {
    if (part !== "head") return "typeName";
    state.part = "sign";
    return "typeName.definition";
  }
  if (stream.match(quoted)) {
    stream.match(exactCase);
    return "string";
  }
  if (stream.match(backticked)) return "regexp";
  const touches = /[^\s(|!=]/.test(stream.string.charAt(stream.pos - 1));
  if ((touches && stream.match(counted)) || stream.match("<!")) return "operator";
  if (stream.match(bareLiteral)) return null;
  const sign = stream.next();
  if (sign === "(") state.groups++;
  else if (sign === ")") state.groups = Math.max(0, state.groups - 1);
  return "operator";
}

function expression(stream: StringStream, state: State): string | null {
  if (stream.match(/^(\/\/.*|\/\*.*?(\*\/|$))/)) return "comment";
  if (stream.match(quoted) || stream.match(/^'(?:[^'\\]|\\.)*'?/)) return "string";
  if (stream.match(backticked)) return "regexp";
  if (stream.match(/^\d[\d_]*(\.\d+)?(e[+-]?\d+)?/i) || stream.match(/^(true|false|nil|null)\b/)) return "number";
  if (stream.match(/^(not|and|or|in|matches|contains|startsWith|endsWith|let|if|else)\b/)) return "keyword";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*/u)) return /^\p{Lu}/u.test(stream.current()) ? "typeName" : null;
  const char = stream.next() ?? "";
  if ("([{".includes(char)) state.depth++;
  else if (")]}".includes(char)) state.depth = Math.max(0, state.depth - 1);
  if (state.depth === 0 && state.part === "clause") state.part = "pattern";
  return "operator";
}

/** Reads a whole line into its tokens, without white space and comments. */
export function* tokens(line: string, state = startState()): Generator<{ text: string; style: string | null }> {
  for (const stream = new StringStream(line, 4, 2); !stream.eol(); stream.start = stream.pos) {
    const style = token(stream, state);
    if (style !== "comment" && !blanks.test(stream.current())) yield { text: stream.current(), style };
  }
}

/** The name that a line's rule defines, or null if the line is no part of a rule. Lines count from 1. */
export function ruleAt(doc: Text, number: number): string | null {
  const surelyRule = (line: string) => line.startsWith("[") && ruleHead.test(line);
  let first = number;
  while (first > 1 && !surelyRule(doc.line(first).text)) first--;
  const state = startState();
  let [inRule, defined] = [false, ""];
  for (const line of doc.iterLines(first, number + 1)) {
    startLine(line, state);
    if (!continues(state)) {
      inRule = ruleHead.test(line) || ruleBar.test(line);
      defined = ruleHead.exec(line)?.[1] ?? defined;
    }
    // Only a group or an expression continues on the next line, so most lines need no reading.
    if (continues(state) || /=>|[@(]/.test(line)) Array.from(tokens(line, state));
  }
  return (inRule && defined) || null;
}

/** The line on which each name is first defined. */
export function definitions(doc: Text): Map<string, number> {
  const lines = new Map<string, number>();
  [...doc.iterLines()].forEach((line, index) => {
    const defined = ruleHead.exec(line)?.[1];
    if (defined && !lines.has(defined)) lines.set(defined, index + 1);
  });
  return lines;
}

/** The SOURCE that a line's directive names, if it has one. */
export function sourceIn(line: string): { source: string; list: boolean } | undefined {
  if (!directiveHead.test(line)) return undefined;
  const [keyword, ...operands] = [...tokens(line)].map(({ text }) => text.replace(/^"|"$/g, ""));
  const source = keyword === "@annotator" ? operands.at(2) : keyword === "@entities" || keyword === "@import" ? operands.at(0) : undefined;
  return source ? { source, list: keyword === "@entities" || (keyword === "@annotator" && operands[1] === "list") } : undefined;
}

/** Whether an @annotator or @entities line names a list of the library, in any version. */
export function usesList(doc: Text, list: string): boolean {
  return [...doc.iterLines()].map(sourceIn).some((named) => named?.list && named.source.split("@")[0] === list);
}

/** Where a new directive goes: after the whole lines of comments and directives at the top, other than examples. */
export function endOfHeader(doc: Text): number {
  let line = doc.line(1);
  while (line.number < doc.lines && /^[#@]/.test(line.text) && !isExample(directiveHead.exec(line.text)?.[1])) line = doc.line(line.number + 1);
  return line.from;
}

/** Whether the start of a line ends where a name is being typed: in brackets, after @, in a directive or in an expression. */
export function endsInName(start: string): boolean {
  const keyword = directiveHead.exec(start)?.[1];
  if (keyword !== undefined && !isExample(keyword)) return true;
  return /\[[^\]\s]*$|@[\w-]*$|(=>|@if\().*[\p{L}_]$/u.test(start.slice(-250));
}

/** What may be typed without asking the server for other completions. */
export const completedWord = /^[@\p{L}\p{N}_/-]+$/u;
