// Runs in the head of every page, so that none flashes in the wrong colours.

import { applyTheme, toggleTheme } from "./theme";

applyTheme();
document.addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.closest("[data-toggle-theme]")) toggleTheme();
});
