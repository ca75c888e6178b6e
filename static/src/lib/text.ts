// Numbers, messages and users' texts, as the pages show them.

const numbers = new Intl.NumberFormat("en");

/** "1,200". */
export function count(n: number): string {
  return numbers.format(n);
}

/** "1 row", "1,200 rows". */
export function plural(n: number, noun: string, nouns = `${noun}s`): string {
  return `${count(n)} ${n === 1 ? noun : nouns}`;
}

/** "12.5%". Never rounds to all or none unless it is so. */
export function percent(part: number, whole: number): string {
  if (part === 0 || part === whole) return part === 0 ? "0%" : "100%";
  const rate = Math.max(0.1, Math.floor((1000 * part) / whole) / 10); // down, as `espalier run` does
  return `${rate.toFixed(whole < 100 ? 0 : 1)}%`;
}

/** Makes a sentence of a message from the server. */
export function sentence(message: string): string {
  return message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/(?<![.?!])$/, ".");
}

/** Stands for a line end where a text must stay on one line. */
export const lineEnd = "↵";

/** Puts a text on one line, character for character. */
export function oneLine(text: string): string {
  return text.replace(/\n/g, lineEnd).replace(/[\t\r\f\v\u2028\u2029]/g, " ");
}

/** The lines of a text that are not blank. */
export function filledLines(text: string): string[] {
  return text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
}
