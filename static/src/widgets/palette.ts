// Lists to pick from: the palette, which filters as one types, and menus.

import { fill, h } from "../lib/dom";
import { type Commands, keyHint } from "./commands";

export interface Choice {
  title: string;
  key?: string;
  note?: string;
  run: () => void;
}

const shownChoices = 200;

export function choicesOf(commands: Commands, ids?: string[]): Choice[] {
  return commands.available(ids).map(({ id, title, key }) => ({ title, key, run: () => commands.run(id) }));
}

function label({ title, key, note }: Choice): (HTMLElement | null)[] {
  return [h("span", { class: "truncate" }, title), note ? h("span", { class: "muted" }, note) : keyHint(key)];
}

/** Opens a list that is narrowed to the choices which hold every typed word. */
export function openPalette(prompt: string, choices: Choice[]): void {
  const list = h("div", { id: "palette-list", class: "choices", role: "listbox", "aria-label": prompt });
  const input = h("input", {
    role: "combobox",
    "aria-label": prompt,
    "aria-controls": list.id,
    "aria-expanded": "true",
    placeholder: prompt,
    spellcheck: "false",
  });
  const nothing = h("p", { class: "muted" }, "Nothing fits.");
  const dialog = h("dialog", { class: "palette", "aria-label": prompt }, input, list, nothing);
  let shown = choices;
  let active = 0;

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
    const words = input.value.toLowerCase().split(/\s+/);
    shown = choices.filter(({ title }) => words.every((word) => title.toLowerCase().includes(word))).slice(0, shownChoices);
    const option = (choice: Choice, i: number) =>
      h(
        "div",
        { id: `palette-${i}`, role: "option", onclick: () => pick(choice), onmousemove: () => activate(i) },
        ...label(choice),
      );
    fill(list, ...shown.map(option));
    list.hidden = shown.length === 0;
    nothing.hidden = shown.length > 0;
    activate(0);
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

/** Makes a button open a menu of those of the commands that can be done. */
export function asMenuButton(button: HTMLElement, commands: Commands, ids: string[]): HTMLElement {
  button.setAttribute("aria-haspopup", "menu");
  button.addEventListener("click", () => {
    button.focus();
    openMenu(button.getBoundingClientRect(), choicesOf(commands, ids));
  });
  return button;
}
