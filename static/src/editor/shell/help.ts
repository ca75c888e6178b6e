// The tabs under the grammar: suggestions, values, problems, the outline and the causes of ambiguity.

import { h } from "../../lib/dom";
import { recall, remember } from "../../lib/preferences";
import { Tabs } from "../../widgets/tabs";
import { mountCauses } from "../code/causes";
import { mountOutline } from "../code/outline";
import { mountProblems } from "../code/problems";
import { mountSuggestions } from "../code/suggestions";
import { type Page, part } from "../page";
import { mountValues } from "../rows/values";

/** A grammar of up to so many lines is seen at a glance, and needs no outline. */
const shortGrammar = 30;

export function mountHelp(page: Page): void {
  const titles = { ...(page.config.canEdit && { suggestions: "Suggestions" }), values: "Values", problems: "Problems", outline: "Outline", ambiguity: "Ambiguity" };
  const all = Object.entries(titles).map(([id, title]) => ({
    id,
    title,
    element: h("div", { id, class: "view", hidden: true }),
  }));
  const panel = part("help");
  const tabs = new Tabs("About the grammar", all, panel);
  part("help-bar").prepend(tabs.element);
  panel.append(...all.map(({ element }) => element));

  mountProblems(page, part("problems"), tabs);
  const shown: Record<string, (() => void) | false> = {
    outline: mountOutline(page, part("outline")),
    ambiguity: mountCauses(page, part("ambiguity"), tabs),
    values: mountValues(page, part("values")),
    suggestions: page.config.canEdit && mountSuggestions(page, part("suggestions"), tabs),
  };
  tabs.on("show", (current) => {
    if (page.config.canEdit) remember("help", current);
    for (const { id, element } of all) element.hidden = id !== current;
    if (shown[current]) shown[current]();
  });
  const offerOutline = () => tabs.offer("outline", page.grammar.view.state.doc.lines > shortGrammar);
  page.grammar.on("compiled", offerOutline);
  tabs.show(recall("help"));
  offerOutline();
  page.commands.add(
    ...all.map(({ id, title }) => ({ id: `panel.${id}`, title: `Show the ${title.toLowerCase()}`, run: () => tabs.show(id) })),
  );
}
