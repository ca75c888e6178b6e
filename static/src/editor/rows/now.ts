// The reference time: when the rows were written, which gives “yesterday” its meaning.

import { field, formDialog } from "../../dialogs/form";
import { api } from "../../lib/api";
import { fill, h } from "../../lib/dom";
import { report } from "../../lib/errors";
import type { Glimpse } from "../../lib/messages";
import { icon } from "../../widgets/icons";
import type { Page } from "../page";
import { corpusPath, nowColumnMenu } from "./load-dialog";

/** 2026-03-04, or 2026-03-04 09:00, with the seconds if there are any. */
export const spellNow = (now: string) => now.replace("T", " ").replace(/( \d\d:\d\d):00$/, "$1");

function today(): string {
  const date = new Date();
  return [date.getFullYear(), date.getMonth() + 1, date.getDate()].map((n) => String(n).padStart(2, "0")).join("-");
}

/** Resolves with the time that was set for all rows, or null if the user backs out. */
async function askForNow(page: Page): Promise<string | null> {
  const { config, socket, facts } = page;
  const [date = "", clock = ""] = spellNow(facts.now).split(" ");
  const day = h("input", { type: "date", name: "day", value: date, max: "9999-12-31", autofocus: true });
  const time = h("input", { type: "time", name: "time", value: clock, step: clock.length > 5 && 1 });
  const preset = (title: string, value: string) =>
    h("button", { class: "btn", type: "button", onclick: () => ([day.value, time.value] = [value, ""]) }, title);

  const corpus = config.canEdit && facts.corpus?.column ? facts.corpus : null;
  const column = nowColumnMenu(corpus?.now_column ?? "");
  if (corpus) column.show((await api<Glimpse>(`POST ${corpusPath(page)}/glimpse`, corpus, { root: true })).columns);

  async function save(): Promise<string> {
    if (time.value && !day.value) throw new Error("A time needs a day.");
    const now = time.value ? `${day.value}T${time.value}` : day.value;
    await socket.request("now", { now });
    if (corpus && column.chosen() !== corpus.now_column) await api(`PUT ${corpusPath(page)}`, { ...corpus, now_column: column.chosen() }, { root: true });
    return now;
  }

  const scope = config.canEdit ? "It is saved with the grammar, for everybody who works on it." : "It holds only on this page.";
  return formDialog({
    title: "When were the texts written?",
    content: [
      h("p", null, "“Yesterday” and “March 9” are dates only if that is known. ", scope),
      h("div", { class: "row fields" }, field("Day", day), field("Time, if known", time), preset("Today", today()), preset("Unknown", "")),
      column.element,
      !column.element.hidden && h("small", { class: "muted" }, "The samples, and rows whose cell is empty, keep the day above."),
    ],
    submit: "Set",
    run: save,
  });
}

/** Returns the toolbar's button, which shows only once a grammar or the user asks for a reference time. */
export function mountNow(page: Page): HTMLElement {
  const { commands, config, socket, grammar, results, facts } = page;
  const button = h("button", { class: "btn ghost small now", "data-command": "now", hidden: true });

  function draw(): void {
    const column = results.watch.data === "corpus" ? facts.corpus?.now_column : "";
    const label = column || spellNow(facts.now);
    button.hidden = !label && !grammar.settings?.reads_now;
    button.title = column ? `The column ${column} says when each row was written` : label ? `The texts were written on ${label}` : "Say when the texts were written, for dates such as yesterday";
    button.ariaLabel = label ? `Reference time: ${label}` : "Set the reference time";
    if (button.textContent !== label || !button.hasChildNodes()) fill(button, icon("clock"), label && h("span", { class: "truncate" }, label));
  }
  socket.on("facts", draw);
  grammar.on("compiled", draw);
  results.on("list", draw);

  /** Of a page that cannot save it. Only the last connection knew it. */
  let own: string | null = null;
  socket.on("open", () => void (own !== null && socket.request("now", { now: own }).catch(report)));
  commands.add({
    id: "now",
    title: "Set the reference time, for dates such as yesterday…",
    run: async () => {
      const now = await askForNow(page);
      if (!config.canEdit) own = now ?? own;
    },
  });
  return button;
}
