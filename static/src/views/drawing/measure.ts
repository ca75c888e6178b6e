// All text in drawings is monospaced, so most of it is measured by counting.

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
  const characters = Array.from(text);
  return characters.length <= length ? text : `${characters.slice(0, length - 1).join("")}…`;
}

/** Cuts the middle out of a long name, since generated ones often differ only at their ends. */
export function clipName(name: string, length: number): string {
  const characters = name.length > length ? Array.from(name) : [];
  const half = Math.floor(length / 2);
  return characters.length > length ? `${characters.slice(0, half).join("")}…${characters.slice(half + 1 - length).join("")}` : name;
}

/** Shows control characters as their pictures, since XML cannot hold them. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, (c) => (c < " " ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : "\ufffd"));
}
