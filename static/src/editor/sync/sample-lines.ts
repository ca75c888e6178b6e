// The samples' document: each sample is one line with its line end, in which a
// backslash escapes line ends and itself.

const escapes: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const meanings: Record<string, string> = { "\\\\": "\\", "\\n": "\n", "\\r": "\r" };
export const encode = (text: string) => text.replace(/[\\\n\r]/g, (char) => escapes[char]);
const decode = (line: string) => line.replace(/\\[\\nr]/g, (pair) => meanings[pair]);

/** The samples that a document holds. */
export function samplesIn(doc: string): string[] {
  const lines = doc.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map(decode);
}
