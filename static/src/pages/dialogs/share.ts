// Who has which role on a grammar or list, and a grammar's share links. Each change is saved at once.

import { fill, h, openDialog } from "../../lib/dom";
import { api, type Me, type Role } from "../site/api";
import { checkbox, problemLine, secretLine } from "./form";

interface Member {
  name: string;
  role: Role;
}

interface Access {
  owner: string;
  team_role: Role;
  members: Member[];
}

interface Link {
  id: number;
  label: string;
  corpus: boolean;
  created: string;
}

type Watch = (work: () => Promise<void>) => Promise<void>;

/** Resolves when the dialog closes. */
export function openShare(name: string, kind: "grammar" | "list" = "grammar"): Promise<void> {
  const item = `/${kind}s/${name}`;
  const problem = problemLine();
  const [people, links] = [h("section", { hidden: true }), h("section", { hidden: true })];
  const dialog = openDialog(`Share ${name}`, h("div", { class: "stack sharing" }, people, links, problem.element));
  void problem.watch(async () => {
    const { team } = await api<Me>("GET /me");
    if (team) await showPeople(people, item, problem.watch);
    if (kind === "grammar") await showLinks(links, item, team, problem.watch);
  });
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve()));
}

function roleSelect(label: string, roles: Role[], current: Role, pick: (role: Role) => void): HTMLSelectElement {
  const names = { none: "No access", viewer: "Viewer", editor: "Editor", owner: "Owner" };
  const options = roles.map((role) => h("option", { value: role, selected: role === current }, names[role]));
  const select = h("select", { "aria-label": label, onchange: () => pick(select.value as Role) }, ...options);
  return select;
}

async function showPeople(section: HTMLElement, item: string, watch: Watch, focus?: string): Promise<void> {
  const [access, { users }] = await Promise.all([
    api<Access>(`GET ${item}/access`),
    api<{ users: { name: string; disabled: boolean }[] }>("GET /users"),
  ]);
  const save = (change: Partial<Access>) =>
    void watch(async () => {
      const focused = document.activeElement?.ariaLabel ?? undefined;
      try {
        await api(`PUT ${item}/access`, change);
      } finally {
        await showPeople(section, item, watch, focused);
      }
    });
  const give = (name: string, role: Role) => save({ members: [...access.members.filter((m) => m.name !== name), { name, role }] });
  const row = (name: string, control: HTMLElement) => h("li", null, h("span", { class: "spacer truncate" }, name), control);

  const others = users.filter((u) => !u.disabled && u.name !== access.owner && !access.members.some((m) => m.name === u.name));
  const add = h(
    "select",
    { "aria-label": "Add a person", onchange: () => give(add.value, "viewer") },
    h("option", { value: "" }, "Add a person…"),
    ...others.map((user) => h("option", null, user.name)),
  );
  fill(
    section,
    h("h3", null, "People"),
    h(
      "ul",
      { class: "grants" },
      row(access.owner, h("span", { class: "muted" }, "Owner")),
      ...access.members.map((m) => row(m.name, roleSelect(`Role of ${m.name}`, ["viewer", "editor", "owner", "none"], m.role, (role) => give(m.name, role)))),
      row("Everybody on the team", roleSelect("Role of the team", ["none", "viewer", "editor"], access.team_role, (role) => save({ team_role: role }))),
    ),
    others.length > 0 && add,
  );
  section.hidden = false;
  [...section.querySelectorAll("select")].find((select) => select.ariaLabel === focus)?.focus();
}

async function showLinks(section: HTMLElement, item: string, team: boolean, watch: Watch, fresh?: string): Promise<void> {
  const { links } = await api<{ links: Link[] }>(`GET ${item}/links`);
  const label = h("input", { class: "spacer", placeholder: "Who is it for?", "aria-label": "Label of the link", maxlength: 200 });
  const corpus = checkbox("With the corpus");
  const create = (event: SubmitEvent) => {
    event.preventDefault();
    void watch(async () => {
      const { url } = await api<{ url: string }>(`POST ${item}/links`, { label: label.value, corpus: corpus.input.checked });
      await showLinks(section, item, team, watch, url);
    });
  };
  const revoke = async (link: Link) => {
    await api(`DELETE ${item}/links/${link.id}`);
    await showLinks(section, item, team, watch);
  };
  const row = (link: Link) =>
    h(
      "li",
      null,
      h("span", { class: "spacer truncate" }, link.label || "Link"),
      link.corpus && h("span", { class: "badge info" }, "with the corpus"),
      h("span", { class: "muted" }, new Date(link.created).toLocaleDateString("en", { dateStyle: "medium" })),
      h("button", { class: "btn ghost small", type: "button", onclick: () => void watch(() => revoke(link)) }, "Revoke"),
    );
  fill(
    section,
    h("h3", null, "Read-only links"),
    h("p", { class: "muted" }, "Whoever has a link sees the draft, its samples and settings, and runs it with its imports and lists on texts of their own."),
    !team && h("p", { class: "muted" }, "This server answers on this machine alone. Start it with --team to reach other people."),
    h("form", { class: "row", onsubmit: create }, label, corpus.element, h("button", { class: "btn" }, "Create link")),
    fresh && secretLine("The new link", fresh),
    links.length > 0 && h("ul", { class: "grants" }, ...links.map(row)),
  );
  section.hidden = false;
  section.querySelector<HTMLElement>(".secret input")?.focus();
}
