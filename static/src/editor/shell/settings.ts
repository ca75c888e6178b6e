// The menus that show a directive of the grammar, and write it.

import { report } from "../../lib/errors";
import { typesText } from "../../widgets/commands";
import { openPalette } from "../../widgets/palette";
import { type Page, part } from "../page";

export function mountSettings({ grammar, commands, config }: Page): void {
  for (const name of ["mode", "tokenizer"] as const) {
    const select = part<HTMLSelectElement>(name);
    const show = () => (select.value = grammar.settings?.[name] ?? select.value);
    const set = (text: string) => grammar.change("set", { name, text }).catch((error) => (report(error), show()));
    select.addEventListener("change", () => void set(select.value));
    // A letter would choose the value that starts with it, and so change the grammar.
    select.addEventListener("keypress", (event) => typesText(event) && event.key !== " " && event.preventDefault());
    grammar.on("compiled", ({ ok }) => ok && show());
    const choices = [...select.options].map(({ value }) => ({ title: value, run: () => void set(value) }));
    commands.add({
      id: name,
      title: `Switch the ${name}…`,
      when: () => config.canEdit,
      run: () => openPalette(`Choose a ${name}`, choices),
    });
  }
}
