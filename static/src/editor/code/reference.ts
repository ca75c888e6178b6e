// The language reference and the tutorial, in a drawer beside the grammar.

import language from "../../../../docs/language.md";
import tutorial from "../../../../docs/tutorial.md";
import { h } from "../../lib/dom";
import { recall, remember } from "../../lib/preferences";
import { Tabs } from "../../widgets/tabs";
import { codeBlock } from "./code-block";

/** The manual's page as sections, one for each heading. */
function sections(manual: string): HTMLElement[] {
  const page = new DOMParser().parseFromString(manual, "text/html").body;
  for (const place of page.querySelectorAll<HTMLElement>("[data-file]")) {
    const [download = "", text = ""] = [place.dataset.file, place.nextElementSibling?.textContent];
    place.append(h("a", { class: "btn small", download, href: `data:text/plain;charset=utf-8,${encodeURIComponent(text)}` }, `Save ${download}`));
  }
  for (const code of page.querySelectorAll("pre > code")) {
    if (code.className.startsWith("language-esp")) code.parentElement?.replaceWith(codeBlock(code.textContent.trimEnd()));
    else code.parentElement?.setAttribute("tabindex", "0");
  }
  for (const table of page.querySelectorAll("table")) Object.assign(table, { className: "table", tabIndex: 0 });
  // The other pages of the manual are not served.
  for (const link of page.querySelectorAll("a:not([href^='#'], [download])")) link.replaceWith(...link.childNodes);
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

const pages = new Map<string, HTMLElement>();
let tabs: Tabs;

const showsTutorial = () => drawer?.hidden === false && tabs.current === "tutorial";

/** The reference may cover the rows, but the tutorial is about them, so the panes make room for it. */
const dock = () => document.body.classList.toggle("with-tutorial", showsTutorial());

function build(): HTMLElement {
  const search = h("input", { type: "search", class: "spacer", placeholder: "Search", "aria-label": "Search the manual" });
  for (const [id, html] of Object.entries({ language, tutorial })) {
    const parts = sections(html);
    const nothing = h("p", { class: "muted", hidden: true }, "No section holds that.");
    search.addEventListener("input", () => {
      for (const part of parts) part.hidden = !part.textContent.toLowerCase().includes(search.value.toLowerCase());
      nothing.hidden = parts.some((part) => !part.hidden);
    });
    pages.set(id, h("div", { class: "prose", tabindex: 0, role: "document", "aria-label": `Text of the ${id}` }, ...parts, nothing));
  }
  const panel = h("div", { class: "pages" }, ...pages.values());
  const titles = [
    { id: "language", title: "Language" },
    { id: "tutorial", title: "Tutorial" },
  ];
  tabs = new Tabs("Manual", titles, panel);
  tabs.on("show", (current) => {
    for (const [id, page] of pages) page.hidden = id !== current;
    dock();
  });
  tabs.show("language");
  const close = h("button", { class: "btn ghost icon", "aria-label": "Close the reference", onclick: toggleReference }, "×");
  const element = h(
    "aside",
    { class: "reference", hidden: true, "aria-label": "Language reference and tutorial" },
    h("div", { class: "row" }, tabs.element, search, close),
    panel,
  );
  // The tutorial leads through several grammars, so it stays open, and at its place, on the next one's page.
  addEventListener("pagehide", () => remember("tutorial", showsTutorial() ? String(pages.get("tutorial")?.scrollTop) : ""));
  element.addEventListener("keydown", (event) => event.key === "Escape" && toggleReference());
  return document.body.appendChild(element);
}

export function openTutorial(): void {
  if (!drawer || drawer.hidden) toggleReference();
  tabs.show("tutorial");
  pages.get("tutorial")?.scrollTo(0, Number(recall("tutorial")));
}

export function toggleReference(): void {
  drawer ??= build();
  drawer.hidden = !drawer.hidden;
  dock();
  if (drawer.hidden) return opener?.focus();
  opener = document.activeElement as HTMLElement | null;
  drawer.querySelector("input")?.select();
  drawer.querySelector("input")?.focus();
}
