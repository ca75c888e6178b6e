// Small choices that the browser remembers. Without storage they are forgotten.

export function recall(name: string): string | null {
  try {
    return localStorage.getItem(`espalier.${name}`);
  } catch {
    return null;
  }
}

export function remember(name: string, value: string): void {
  try {
    localStorage.setItem(`espalier.${name}`, value);
  } catch {
    // It is only a convenience.
  }
}
