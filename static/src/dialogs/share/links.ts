// A grammar's share links.

import { api } from "../../lib/api";
import { fill, h } from "../../lib/dom";
import { badge } from "../../widgets/status";
import { checkbox, secretLine } from "../form";
import { oneAtATime, type Watch } from "./watch";

interface Link {
  id: number;
  label: string;
  corpus: boolean;
  created: string;
}

export async function mountLinks(section: HTMLElement, item: string, team: boolean, watch: Watch): Promise<void> {
  const label = h("input", { class: "spacer", placeholder: "Who is it for?", "aria-label": "Label of the link", maxlength: 200 });
  const corpus = checkbox("With the corpus");
  const list = h("ul", { class: "grants links" });
  /** The server tells a link's address only once, so each new one shows until the dialog closes. */
  const addresses = new Map<number, string>();

  async function create(): Promise<void> {
    const { id, url } = await api<{ id: number; url: string }>(`POST ${item}/links`, { label: label.value, corpus: corpus.input.checked });
    addresses.set(id, url);
    label.value = "";
    await show();
    [...list.querySelectorAll("input")].at(-1)?.focus();
  }

  function entry(link: Link): HTMLElement {
    const revoke = oneAtATime(watch, async () => {
      await api(`DELETE ${item}/links/${link.id}`);
      await show();
    });
    const address = addresses.get(link.id);
    return h(
      "li",
      null,
      h("span", { class: "spacer truncate" }, link.label || "Link"),
      link.corpus && badge("info", "with the corpus"),
      h("span", { class: "muted" }, new Date(link.created).toLocaleDateString("en-GB", { dateStyle: "medium" })),
      h("button", { class: "btn ghost small", type: "button", onclick: revoke }, "Revoke"),
      address && secretLine("The new link", address),
    );
  }

  async function show(): Promise<void> {
    const { links } = await api<{ links: Link[] }>(`GET ${item}/links`);
    fill(list, ...links.map(entry));
  }

  const [{ imports }] = await Promise.all([api<{ imports: { source: string; draft: boolean }[] }>(`GET ${item}/imports`), show()]);
  const draft = imports.find((use) => use.draft)?.source;
  fill(
    section,
    h("h3", null, "Read-only links"),
    h(
      "p",
      { class: "muted" },
      "Whoever has a link sees the draft, its samples and settings, and runs it on texts of their own. They see the imported rules that it uses, but cannot open its imports or lists.",
    ),
    draft && h("p", { class: "notice warning" }, `A link cannot run this grammar while it imports ${draft}, because a link carries no other draft.`),
    !team && h("p", { class: "muted" }, "This server answers on this machine alone. Start it with --team to reach other people."),
    h("form", { class: "row", onsubmit: oneAtATime(watch, create) }, label, corpus.element, h("button", { class: "btn" }, "Create link")),
    list,
  );
  section.hidden = false;
}
