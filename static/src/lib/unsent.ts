// What a user has typed and not sent: leaving the page asks first, and a reload by the page itself keeps it.

let reloading = false;
let read: () => unknown = () => null;

export function askBeforeLeaving(hasUnsent: () => boolean): void {
  addEventListener("beforeunload", (event) => {
    if (!reloading && hasUnsent()) event.preventDefault();
  });
}

/** Sets what `reload` keeps, and returns what the last one kept. */
export function keepOnReload<T>(unsent: () => T): T | null {
  const kept = history.state as T | null;
  history.replaceState(null, "");
  read = unsent;
  return kept;
}

/** Has the server draw the page again. */
export function reload(): void {
  history.replaceState(read(), "");
  reloading = true;
  location.reload();
}
