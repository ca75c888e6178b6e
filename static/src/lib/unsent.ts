// What a user has typed and not sent: leaving the page asks first, and a reload by the page itself keeps it.

let reloading = false;
const readers = new Map<string, () => unknown>();

export function askBeforeLeaving(hasUnsent: () => boolean): void {
  addEventListener("beforeunload", (event) => {
    if (!reloading && hasUnsent()) event.preventDefault();
  });
}

/** Sets what `reload` keeps under a name, and returns what the last one kept. */
export function keepOnReload<T>(name: string, unsent: () => T): T | undefined {
  const { [name]: kept, ...others } = (history.state ?? {}) as Record<string, T | undefined>;
  history.replaceState(others, "");
  readers.set(name, unsent);
  return kept;
}

/** Has the server draw the page again. */
export function reload(): void {
  history.replaceState(Object.fromEntries([...readers].map(([name, read]) => [name, read()])), "");
  reloading = true;
  location.reload();
}
