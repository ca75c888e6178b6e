// Asks what a suggested word means, where nothing shows it.

import { formDialog } from "../../dialogs/form";
import { h } from "../../lib/dom";
import type { Edit, Question } from "../../lib/messages";

/** Resolves with the edits that add the word, or with null if the user backs out. */
export function askValue({ word, like, from, to, before, after }: Question): Promise<Edit[] | null> {
  const radio = (checked: boolean) => h("input", { type: "radio", name: "meaning", checked });
  const own = radio(true);
  const value = h("input", { class: "mono spacer", "aria-label": "Value", placeholder: `such as ${like[0].value}`, autocomplete: "off", spellcheck: "false", autofocus: true });
  value.addEventListener("input", () => (own.checked = true));
  const known = like.map((answer) => ({ answer, input: radio(false) }));
  const choices = known.map(({ answer, input }) =>
    h("label", { class: "row" }, input, h("span", null, "The same as ", h("code", null, answer.words.slice(0, 3).join(", "))), h("span", { class: "truncate mono muted spacer" }, `=> ${answer.value}`)),
  );
  return formDialog({
    title: `What does “${word}” mean?`,
    content: [h("div", { class: "stack meanings", role: "radiogroup", "aria-label": "Meaning" }, h("div", { class: "row" }, h("label", { class: "row" }, own, "Its own value"), value), ...choices)],
    submit: "Apply",
    run: () => {
      const same = known.find(({ input }) => input.checked)?.answer;
      const expression = value.value.trim();
      if (!same && !expression) return Promise.reject(new Error("Write a value, or choose a word that means the same."));
      return Promise.resolve(same?.edits ?? [{ from, to, insert: before + expression + after }]);
    },
  });
}
