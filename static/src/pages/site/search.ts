// Searches the library as one types, by fetching the page anew.

import { query } from "./api";

export function mountSearch(form: HTMLElement): void {
  const input = form.querySelector("input");
  if (!input) return;
  let latest = new AbortController();
  const search = async () => {
    latest.abort();
    latest = new AbortController();
    const address = `/${query({ q: input.value.trim() })}`;
    const response = await fetch(address, { signal: latest.signal });
    const found = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("content");
    if (!found) return location.assign(address); // signed out, say
    found.querySelector(".welcome")?.remove();
    document.getElementById("content")?.replaceWith(found);
    history.replaceState(null, "", address);
  };
  // A search that fails or is overtaken leaves the last results; Enter submits the form.
  input.addEventListener("input", () => void search().catch(() => undefined));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || document.activeElement?.closest("input, select, textarea, dialog")) return;
    event.preventDefault();
    input.select();
  });
}
