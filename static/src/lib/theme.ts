// The colour scheme follows the system until the user picks one.

import { recall, remember } from "./preferences";

/** Applies the stored choice, if there is one. */
export function applyTheme(): void {
  const theme = recall("theme");
  if (theme) document.documentElement.dataset.theme = theme;
}

/** Switches between light and dark, and remembers the choice. */
export function toggleTheme(): void {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
  remember("theme", root.dataset.theme);
}
