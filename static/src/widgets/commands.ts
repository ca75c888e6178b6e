// Everything that the user can do has one entry here, from which come its
// button, its key, its menu item and its line in the palette.

import { h } from "../lib/dom";
import { report } from "../lib/errors";

interface Command {
  id: string;
  title: string;
  /** Such as "Mod-k" or "Shift-Alt-f". On a Mac, Mod is ⌘ and Alt is ⌃⌥; elsewhere Mod is Ctrl. */
  key?: string;
  /** Whether it can be done now; by default it always can. */
  when?: () => boolean;
  run: () => unknown;
}

const mac = /Mac|iPhone|iPad/.test(navigator.userAgent);

const arrows = { ArrowLeft: "←", ArrowRight: "→" };

export function keyLabel(key: string): string {
  const names: Record<string, string> = mac ? { Mod: "⌘", Alt: "⌃⌥", Shift: "⇧", ...arrows } : { Mod: "Ctrl", ...arrows };
  return key
    .split("-")
    .map((name) => names[name] ?? (name.length === 1 ? name.toUpperCase() : name))
    .join(mac ? "" : " ");
}

export function keyHint(key: string | undefined): HTMLElement | null {
  return key ? h("kbd", null, keyLabel(key)) : null;
}

/** Whether a key types a character, or starts one. */
export function typesText(event: KeyboardEvent): boolean {
  const command = event.metaKey || event.ctrlKey || (event.altKey && !mac);
  const character = [...event.key].length === 1 || event.key === "Dead" || event.key === "Process";
  return character && (!command || event.getModifierState("AltGraph"));
}

function keyOf(event: KeyboardEvent): string {
  if (mac && event.altKey && !event.ctrlKey) return ""; // ⌥ alone types [, | and ~ on many keyboards
  // With Alt a key may stand for another character, so go by its place.
  const placed = event.altKey && /^(Key|Digit)(.)$/.exec(event.code)?.[2];
  const name = placed || event.key || "";
  const modifiers = [event.shiftKey && "Shift", (mac ? event.metaKey : event.ctrlKey) && "Mod", event.altKey && "Alt"];
  return [...modifiers, name.length === 1 ? name.toLowerCase() : name].filter(Boolean).join("-");
}

const isAvailable = (command: Command) => command.when?.() ?? true;

export class Commands {
  private readonly all = new Map<string, Command>();

  constructor() {
    document.addEventListener("click", (event) => {
      const id = event.target instanceof Element && event.target.closest<HTMLElement>("[data-command]")?.dataset.command;
      if (id) this.run(id);
    });
    document.addEventListener("keydown", (event) => {
      const pressed = keyOf(event);
      const command = [...this.all.values()].find((each) => each.key === pressed && isAvailable(each));
      if (!command || event.defaultPrevented || document.querySelector(":modal")) return;
      event.preventDefault();
      this.run(command.id);
    });
  }

  add(...commands: Command[]): void {
    for (const command of commands) this.all.set(command.id, command);
  }

  /** The commands that can be done now: those with these ids, or all. */
  available(ids: Iterable<string> = this.all.keys()): Command[] {
    return [...ids].flatMap((id) => this.all.get(id) ?? []).filter(isAvailable);
  }

  run(id: string): void {
    const run = async () => await this.available([id])[0]?.run();
    run().catch(report);
  }
}
