// The Share dialog: who has which role on a grammar or list, and a grammar's share links.

import { api, type Me } from "../lib/api";
import { h, openDialog, toast } from "../lib/dom";
import { problemLine } from "./form";
import { mountLinks } from "./share/links";
import { mountPeople } from "./share/people";

/** Resolves when the dialog closes. */
export function openShare(name: string, kind: "grammar" | "list" = "grammar"): Promise<void> {
  const item = `/${kind}s/${name}`;
  const problem = problemLine();
  const [people, links] = [h("section", { hidden: true }), h("section", { hidden: true })];
  const dialog = openDialog(`Share ${name}`, h("div", { class: "stack sharing" }, people, links, problem.element));
  void problem.watch(async () => {
    const { team } = await api<Me>("GET /me");
    if (team) {
      const hasUnsaved = await mountPeople(people, item, problem.watch);
      dialog.addEventListener("close", () => hasUnsaved() && toast("A role that you chose was not saved, so it has not changed.", "error"));
    }
    if (kind === "grammar") await mountLinks(links, item, team, problem.watch);
  });
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve()));
}
