// Lays out a value (JSON) or a tree (in brackets) on indented lines, and finds where two of them differ.
//
// It reads tokens and not a syntax, so it takes what the server has shortened, and keeps every digit of a number.

import { diff } from "@codemirror/merge";

export type Notation = "value" | "tree";

export interface Token {
  text: string;
  /** The space or line break before it. */
  gap: string;
  changed?: boolean;
}

/** A group in brackets stays on one line if it has at most so many characters. */
const width = 40;
const deepestIndent = 24;

const patterns: Record<Notation, RegExp> = {
  value: /"(?:[^"\\]|\\.)*"?:?|[[\]{},]|[^\s"[\]{},]+/g,
  tree: /\(best of [\w ]+\)|\(the only tree\)|"(?:[^"\\]|\\.)*"?|\[[^\s"[\],]*|[\],]|[^\s"[\],]+/g,
};

const opens = ({ text }: Token) => text.startsWith("[") || text === "{";
const closes = ({ text }: Token) => text === "]" || text === "}";

function tokenize(source: string, notation: Notation): Token[] {
  let last = "";
  return [...source.matchAll(patterns[notation])].map(({ 0: found, index }) => {
    const spaced = last === "," || last.endsWith('":') || /\s/.test(source.charAt(index - 1));
    last = found;
    return { text: found.replace(/^"([\p{L}_][\p{L}\p{N}_]*)":$/u, "$1:"), gap: spaced ? " " : "" };
  });
}

/** For each token that opens a group, whether the group is too long for one line. One that never closes is. */
function longGroups(tokens: Token[]): Set<Token> {
  const long = new Set<Token>();
  const open: [Token, number][] = [];
  let length = 0;
  for (const token of tokens) {
    if (opens(token)) open.push([token, length]);
    length += token.gap.length + token.text.length;
    const group = closes(token) && open.pop();
    if (group && length - group[1] > width) long.add(group[0]);
  }
  for (const [token] of open) long.add(token);
  return long;
}

export function indent(source: string, notation: Notation): Token[] {
  const tokens = tokenize(source, notation);
  const long = longGroups(tokens);
  const broken: boolean[] = []; // for each open group
  const newLine = () => `\n${"  ".repeat(Math.min(broken.length, deepestIndent))}`;
  tokens.forEach((token, i) => {
    const previous = tokens[i - 1] as Token | undefined;
    if (closes(token)) {
      if (broken.pop() && notation === "value") token.gap = newLine();
    } else if (previous && token.text !== "," && (broken.at(-1) ?? true)) {
      const tree = notation === "tree" && (opens(token) || closes(previous));
      if (tree || previous.text === "," || opens(previous)) token.gap = newLine();
    }
    if (opens(token)) broken.push(long.has(token));
  });
  return tokens;
}

/** Sets `changed` on the tokens that only one side has. A word is never marked in part. */
export function markChanges(before: Token[], after: Token[]): void {
  const letters = new Map<string, string>();
  const spell = (tokens: Token[]) =>
    tokens
      .map(({ text }) => {
        if (!letters.has(text)) letters.set(text, String.fromCharCode(0x100 + (letters.size % 0xd000)));
        return letters.get(text);
      })
      .join("");
  for (const { fromA, toA, fromB, toB } of diff(spell(before), spell(after), { scanLimit: 2000 })) {
    for (const token of [...before.slice(fromA, toA), ...after.slice(fromB, toB)]) token.changed = true;
  }
}
