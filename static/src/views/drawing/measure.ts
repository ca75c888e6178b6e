// All text in drawings is monospaced, so most of it is measured by counting.

import { lineEnd } from "../../lib/text";

let context: CanvasRenderingContext2D | null | undefined;
let advance = 7.2;

/** The width of a text at the drawings' usual size. */
export function widthOf(text: string): number {
  if (context === undefined) {
    context = document.createElement("canvas").getContext("2d");
    if (context) {
      context.font = `12px ${getComputedStyle(document.documentElement).getPropertyValue("--mono")}`;
      advance = context.measureText("0000000000").width / 10;
    }
  }
  return !context || /^[ -~•…]*$/.test(text) ? advance * text.length : context.measureText(printable(text)).width;
}

/** The width of a text of the class "small". */
export function smallWidthOf(text: string): number {
  return (widthOf(text) * 10.5) / 12;
}

/** Cuts a text to at most so many characters. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const characters = Array.from(text.slice(0, 2 * length + 2));
  return characters.length <= length ? text : `${characters.slice(0, length - 1).join("")}…`;
}

/** Cuts the middle out of a long name, since generated ones often differ only at their ends. */
export function clipName(name: string, length: number): string {
  const characters = name.length > length ? Array.from(name) : [];
  const half = Math.floor(length / 2);
  return characters.length > length ? `${characters.slice(0, half).join("")}…${characters.slice(half + 1 - Math.floor(length)).join("")}` : name;
}

/** Shortens a rule's long names, and then keeps its name and what is near its dot. */
export function clipRule(rule: string, length = 84): string {
  const short = rule.length > length ? rule.replace(/(?<=\[)[^\]\s]+/g, (name) => clipName(name, 26)) : rule;
  const [start, dot] = [short.indexOf(" = ") + 3, short.indexOf("•")];
  const over = Math.min(short.length - length, dot - (length + start) / 2);
  return clip(over > 0 && dot > start ? `${short.slice(0, start)}…${Array.from(short.slice(start)).slice(Math.ceil(over) + 1).join("")}` : short, length);
}

/** How a scene shortens texts. */
export interface Cutter {
  text: typeof clip;
  name: typeof clipName;
  rule: typeof clipRule;
}

/** On the screen, where a note tells the rest. */
export const SHORT: Cutter = { text: clip, name: clipName, rule: clipRule };
/** In an export. */
export const WHOLE: Cutter = { text: (text) => text, name: (name) => name, rule: (rule) => rule };

/** Breaks a text at spaces, into lines of at most so many characters. A longer word has a line to itself. */
export function wrap(text: string, length: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    // A lone sign, such as = or a dot, stays with the word before it.
    if (last >= 0 && (lines[last].length + word.length < length || word.length <= 1)) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Shows line ends and tabs as signs, and spaces too if there is nothing else. */
export function visible(text: string): string {
  return printable(text.replace(/\r?\n/g, lineEnd).replaceAll("\t", "⇥").replace(/^\s+$/, (spaces) => "␣".repeat(spaces.length)));
}

/** Shows control characters as their pictures, since XML cannot hold them. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (c) => (c < " " ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : "\ufffd"));
}
