// Lists to pick from: the palette, which filters as one types, and menus.

import { fill, h } from "../lib/dom";
import { isCancelled, messageOf } from "../lib/errors";
import { count } from "../lib/text";
import { type Commands, keyHint } from "./commands";

export interface Choice {
  title: string;
  key?: string;
  note?: string;
  /** Stands after the title, such as a rule's comment. */
  detail?: string;
  /** The title is a piece of grammar. */
  code?: boolean;
  run: () => void;
}

const shownChoices = 200;
const searchPause = 120;

export function choicesOf(commands: Commands, ids?: string[]): Choice[] {
  return commands.available(ids).map(({ id, title, key }) => ({ title, key, run: () => commands.run(id) }));
}

function label({ title, key, note, detail, code }: Choice): (HTMLElement | null)[] {
  const text = h("span", { class: "truncate", title: code && title }, code ? h("span", { class: "mono" }, title) : title, detail && h("small", null, detail));
  return [text, note ? h("span", { class: "muted" }, note) : keyHint(key)];
}

/** The choices that hold every word of a text. Of names, the one that is that text comes first, and then those that start with it. */
function fitting(choices: Choice[], text: string): Choice[] {
  const words = text.toLowerCase().split(/\s+/);
  const name = `[${words.join("")}`;
  const rank = ({ title }: Choice) => (title.toLowerCase() === `${name}]` ? 0 : title.toLowerCase().startsWith(name) ? 1 : 2);
  const found = choices.filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)));
  return text === "" ? found : found.sort((a, b) => rank(a) - rank(b));
}

/** Opens a list that is narrowed as one types. `search` finds further choices for a text, which follow the others. */
export function openPalette(prompt: string, choices: Choice[], search?: (text: string) => Promise<Choice[]>): void {
  const list = h("div", { id: "palette-list", class: "choices", role: "listbox", "aria-label": prompt });
  const input = h("input", {
    role: "combobox",
    "aria-label": prompt,
    "aria-controls": list.id,
    "aria-expanded": "true",
    placeholder: prompt,
    spellcheck: "false",
  });
  const status = h("p", { class: "muted" });
  const dialog = h("dialog", { class: "palette", "aria-label": prompt }, input, list, status);
  let shown = choices;
  let active = 0;
  let timer = 0;

  function pick(choice: Choice | undefined): void {
    if (!choice) return;
    dialog.close();
    choice.run();
  }

  function activate(index: number): void {
    list.children[active]?.setAttribute("aria-selected", "false");
    active = (index + shown.length) % (shown.length || 1);
    list.children[active]?.setAttribute("aria-selected", "true");
    list.children[active]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", list.children[active]?.id ?? "");
  }

  function narrow(): void {
    const text = input.value.trim();
    const found = fitting(choices, text);
    const searching = search !== undefined && text !== "";
    draw(found, [], searching ? "Searching…" : "Nothing fits.");
    activate(0);
    clearTimeout(timer);
    if (!searching) return;
    const add = (more: Choice[], nothing: string) => text === input.value.trim() && (draw(found, more, nothing), activate(active));
    timer = window.setTimeout(() => void search(text).then((more) => add(more, "Nothing fits."), (error) => isCancelled(error) || add([], messageOf(error))), searchPause);
  }

  function draw(found: Choice[], more: Choice[], nothing: string): void {
    shown = [...found.slice(0, shownChoices), ...more];
    const option = (choice: Choice, i: number) =>
      h(
        "div",
        { id: `palette-${i}`, role: "option", onclick: () => pick(choice), onmousemove: () => activate(i) },
        ...label(choice),
      );
    fill(list, ...shown.map(option));
    list.hidden = shown.length === 0;
    status.textContent = shown.length === 0 ? nothing : `${count(found.length - shownChoices)} more. Type to narrow the list.`;
    status.hidden = shown.length > 0 && found.length <= shownChoices;
  }

  input.addEventListener("input", narrow);
  input.addEventListener("keydown", (event) => {
    if (event.key === "Enter") pick(shown[active]);
    else if (event.key === "ArrowDown") activate(active + 1);
    else if (event.key === "ArrowUp") activate(active - 1);
    else return;
    event.preventDefault();
  });
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  narrow();
}

/** Opens a menu under a rectangle of the window. */
export function openMenu(under: { left: number; right: number; bottom: number }, choices: Choice[]): void {
  const opener = document.activeElement as HTMLElement | null;
  const close = () => {
    menu.hidePopover();
    opener?.focus();
  };
  const items = choices.map((choice) =>
    h(
      "button",
      {
        role: "menuitem",
        tabindex: -1,
        onclick: () => (close(), choice.run()),
        onmousemove: (e) => (e.currentTarget as HTMLElement).focus(),
      },
      ...label(choice),
    ),
  );
  const menu = h("div", { class: "menu choices", role: "menu", popover: "auto" }, ...items);
  menu.addEventListener("toggle", () => menu.matches(":popover-open") || menu.remove());
  menu.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) items.at((items.indexOf(event.target as HTMLButtonElement) + step) % items.length)?.focus();
    else if (event.key === "Escape" || event.key === "Tab") close();
    else return;
    event.preventDefault();
  });
  document.body.append(menu);
  menu.showPopover();
  const { width, height } = menu.getBoundingClientRect();
  menu.style.left = `${Math.max(8, under.left + width > innerWidth - 8 ? under.right - width : under.left)}px`;
  menu.style.top = `${Math.min(under.bottom + 4, innerHeight - height - 8)}px`;
  items[0]?.focus();
}

/** Makes a button open a menu. */
export function opensMenu(button: HTMLElement, choices: () => Choice[]): HTMLElement {
  button.setAttribute("aria-haspopup", "menu");
  button.addEventListener("click", () => {
    button.focus();
    openMenu(button.getBoundingClientRect(), choices());
  });
  return button;
}

/** Makes a button open a menu of those of the commands that can be done. */
export function asMenuButton(button: HTMLElement, commands: Commands, ids: string[]): HTMLElement {
  return opensMenu(button, () => choicesOf(commands, ids));
}
