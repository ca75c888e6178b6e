// The colours that tell captures, and people, apart.

const hues = 6;

/** The CSS class of the nth colour. */
export function hueOf(n: number): string {
  return `hue-${n % hues}`;
}
