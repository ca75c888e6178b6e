// The language reference, in a drawer beside the grammar.

import manual from "../../../../docs/language.md";
import { h } from "../../lib/dom";
import { codeBlock } from "./code-block";

/** The manual's page as sections, one for each heading. */
function sections(): HTMLElement[] {
  const page = new DOMParser().parseFromString(manual, "text/html").body;
  for (const code of page.querySelectorAll("pre > code")) {
    if (code.className.startsWith("language-esp")) code.parentElement?.replaceWith(codeBlock(code.textContent.trimEnd()));
    else code.parentElement?.setAttribute("tabindex", "0");
  }
  for (const table of page.querySelectorAll("table")) table.className = "table";
  // The other pages of the manual are not served.
  for (const link of page.querySelectorAll("a:not([href^='#'])")) link.replaceWith(...link.childNodes);
  page.querySelector("h1")?.remove();
  const all = [h("section")];
  for (const element of [...page.children]) {
    if (/^H[23]$/.test(element.tagName))
      all.push(
        h("section", {
          id: element.textContent
            .toLowerCase()
            .replace(/[^\w -]/g, "")
            .replaceAll(" ", "-"),
        }),
      );
    all[all.length - 1].append(element);
  }
  return all;
}

let drawer: HTMLElement | null = null;
let opener: HTMLElement | null = null;

function build(): HTMLElement {
  const parts = sections();
  const search = h("input", {
    type: "search",
    class: "spacer",
    placeholder: "Search the reference",
    "aria-label": "Search the reference",
  });
  const nothing = h("p", { class: "muted", hidden: true }, "No section holds that.");
  search.addEventListener("input", () => {
    for (const part of parts) part.hidden = !part.textContent.toLowerCase().includes(search.value.toLowerCase());
    nothing.hidden = parts.some((part) => !part.hidden);
  });
  const close = h("button", { class: "btn ghost icon", "aria-label": "Close the reference", onclick: toggleReference }, "×");
  const text = h(
    "div",
    { class: "prose", tabindex: 0, role: "document", "aria-label": "Text of the reference" },
    ...parts,
    nothing,
  );
  const element = h(
    "aside",
    { class: "reference", hidden: true, "aria-label": "Language reference" },
    h("div", { class: "row" }, h("h2", null, "Language"), search, close),
    text,
  );
  element.addEventListener("keydown", (event) => event.key === "Escape" && toggleReference());
  return document.body.appendChild(element);
}

export function toggleReference(): void {
  drawer ??= build();
  drawer.hidden = !drawer.hidden;
  if (drawer.hidden) return opener?.focus();
  opener = document.activeElement as HTMLElement | null;
  drawer.querySelector("input")?.select();
  drawer.querySelector("input")?.focus();
}
