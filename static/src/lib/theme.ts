// The colour scheme follows the system until the user picks one.

const key = "espalier.theme";

/** Applies the stored choice, if there is one. */
export function applyTheme(): void {
  try {
    const theme = localStorage.getItem(key);
    if (theme) document.documentElement.dataset.theme = theme;
  } catch {
    // Storage is blocked: follow the system.
  }
}

/** Switches between light and dark, and remembers the choice. */
export function toggleTheme(): void {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
  try {
    localStorage.setItem(key, root.dataset.theme);
  } catch {
    // Storage is blocked: the choice lasts for this page.
  }
}
