// The menus that show a directive of the grammar, and write it.

import { report } from "../../lib/errors";
import { typesText } from "../../widgets/commands";
import { openPalette } from "../../widgets/palette";
import { type Page, part } from "../page";

export function mountSettings({ grammar, commands, config }: Page): void {
  for (const name of ["mode", "tokenizer"] as const) {
    const select = part<HTMLSelectElement>(name);
    // Until the grammar compiles, its text is all there is to go by.
    const written = () => new RegExp(`^[ \\t]*@${name}[ \\t]+"?(\\w+)`, "m").exec(grammar.source)?.[1] ?? select.options[0].value;
    function display(value: string): void {
      select.value = value;
      // Few grammars need another tokenizer, so its menu appears with the first that does.
      if (select.selectedIndex > 0) select.parentElement?.removeAttribute("hidden");
    }
    const show = () => display(grammar.compiled?.ok ? grammar.compiled.settings[name] : written());
    const set = (text: string) => grammar.change("set", { name, text }).catch((error) => (report(error), show()));
    select.addEventListener("change", () => void set(select.value));
    // A letter would choose the value that starts with it, and so change the grammar.
    select.addEventListener("keypress", (event) => typesText(event) && event.key !== " " && event.preventDefault());
    grammar.on("compiled", show);
    grammar.text.on("ready", () => display(written()));
    const choices = [...select.options].map(({ value }) => ({ title: value, run: () => void set(value) }));
    commands.add({
      id: name,
      title: `Switch the ${name}…`,
      when: () => config.canEdit,
      run: () => openPalette(`Choose a ${name}`, choices),
    });
  }
}
