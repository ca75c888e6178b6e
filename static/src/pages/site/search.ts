// Searches the library as one types, by fetching the page again.

import { api, ApiError, query } from "../../lib/api";

export function mountSearch(form: HTMLElement): void {
  const input = form.querySelector("input");
  if (!input) return;
  let latest = new AbortController();
  const search = async () => {
    latest.abort();
    latest = new AbortController();
    const address = `/${query({ q: input.value.trim() })}`;
    const page = await api<string>(`GET ${address}`, undefined, { root: true, signal: latest.signal }).catch((error: unknown) => {
      if (error instanceof ApiError && error.status > 0) return "";
      throw error;
    });
    const found = new DOMParser().parseFromString(page, "text/html").getElementById("content");
    if (!found) return location.assign(address); // shows why, such as that the user is signed out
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
