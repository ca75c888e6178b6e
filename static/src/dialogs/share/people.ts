// The roles on a grammar or list. A request names only the role that it changes,
// so a dialog that has been open for long undoes nothing that another owner did.
// Choosing in a select changes nothing by itself, since arrow keys choose too.

import { api } from "../../lib/api";
import { fill, h } from "../../lib/dom";
import { oneAtATime, type Watch } from "./watch";

type Role = "none" | "viewer" | "editor" | "owner";

interface Member {
  name: string;
  role: Role;
}

interface Change {
  team_role?: Role;
  members?: Member[];
}

/** An import or list that the grammar needs, and who lacks it. */
interface Unshared {
  kind: "grammar" | "list";
  name: string;
  owner: string;
  role: Role;
  team: boolean;
  people: string[];
}

interface Access {
  owner: string;
  team_role: Role;
  members: Member[];
  unshared: Unshared[];
}

const roleNames: Record<Role, string> = { none: "No access", viewer: "Viewer", editor: "Editor", owner: "Owner" };

function roleSelect(label: string, roles: Role[], current: Role): HTMLSelectElement {
  return h("select", { "aria-label": label }, ...roles.map((role) => h("option", { value: role, selected: role === current }, roleNames[role])));
}

/** Returns a function that tells whether a role is chosen but not saved. */
export async function mountPeople(section: HTMLElement, item: string, watch: Watch): Promise<() => boolean> {
  /** By the select's label. They outlast the redrawing after another row is saved. */
  const unsaved = new Map<string, Role>();

  /** Shows the roles as they then are, whether the work fails or not. */
  const saving = (focus: string, work: () => Promise<void>) =>
    oneAtATime(watch, async () => {
      try {
        await work();
      } finally {
        await show();
        [...section.querySelectorAll("select")].find((select) => select.ariaLabel === focus)?.focus();
      }
    });

  function roleRow(who: string, label: string, roles: Role[], saved: Role, change: (role: Role) => Change): HTMLElement {
    const select = roleSelect(label, roles, unsaved.get(label) ?? saved);
    const save = h("button", { class: "btn primary small", "aria-label": `Save: ${label}` }, "Save");
    const note = () => {
      save.hidden = select.value === saved;
      if (save.hidden) unsaved.delete(label);
      else unsaved.set(label, select.value as Role);
    };
    select.addEventListener("change", note);
    note();
    const onsubmit = saving(label, async () => {
      await api(`PATCH ${item}/access`, change(select.value as Role));
      unsaved.delete(label);
    });
    return h("li", null, h("form", { class: "row", onsubmit }, h("span", { class: "spacer truncate" }, who), select, save));
  }

  function addForm(names: string[]): HTMLElement {
    const options = [h("option", { value: "" }, "Add a person…"), ...names.map((name) => h("option", { value: name }, name))];
    const person = h("select", { class: "spacer", "aria-label": "Add a person", required: true }, ...options);
    const role = roleSelect("Role to give", ["viewer", "editor", "owner"], "viewer");
    const onsubmit = saving("Add a person", () => api(`PATCH ${item}/access`, { members: [{ name: person.value, role: role.value }] }));
    return h("form", { class: "row", onsubmit }, person, role, h("button", { class: "btn" }, "Add"));
  }

  async function show(): Promise<void> {
    const [access, { users }] = await Promise.all([
      api<Access>(`GET ${item}/access`),
      api<{ users: { name: string; disabled: boolean }[] }>("GET /users"),
    ]);
    const listed = [access.owner, ...access.members.map((member) => member.name)];
    const others = users.filter((user) => !user.disabled && !listed.includes(user.name)).map((user) => user.name);
    fill(
      section,
      h("h3", null, "People"),
      h(
        "ul",
        { class: "grants" },
        h("li", null, h("span", { class: "spacer truncate" }, access.owner), h("span", { class: "muted" }, "Owner")),
        ...access.members.map(({ name, role }) =>
          roleRow(name, `Role of ${name}`, ["viewer", "editor", "owner", "none"], role, (role) => ({ members: [{ name, role }] })),
        ),
        roleRow("Everybody on the team", "Role of the team", ["none", "viewer", "editor"], access.team_role, (role) => ({ team_role: role })),
      ),
      others.length > 0 && addForm(others),
      access.unshared.length > 0 && unsharedNotice(access.unshared, saving("Role of the team", () => shareToo(item, access.unshared))),
    );
    section.hidden = false;
  }

  await show();
  return () => unsaved.size > 0;
}

function unsharedNotice(unshared: Unshared[], share: (event: Event) => void): HTMLElement {
  const line = ({ kind, name, owner, role, team, people }: Unshared) =>
    h(
      "li",
      null,
      `The ${kind} `,
      h("strong", null, name),
      ` is not shared with ${team ? "the team" : people.join(", ")}.`,
      role !== "owner" && ` Ask its owner, ${owner}.`,
    );
  const owned = unshared.filter(({ role }) => role === "owner").length;
  return h(
    "div",
    { class: "notice warning unshared", role: "status" },
    h("p", null, "This grammar runs only for those who can view all that it imports."),
    h("ul", null, ...unshared.map(line)),
    owned > 0 && h("button", { class: "btn", type: "button", onclick: share }, owned === 1 ? "Share it too, to view" : "Share these too, to view"),
  );
}

/** Gives the role viewer where it was offered and is still lacking: another owner may have changed roles since. */
async function shareToo(item: string, offered: Unshared[]): Promise<void> {
  const { unshared } = await api<Access>(`GET ${item}/access`);
  for (const { kind, name, role, team, people } of unshared) {
    const offer = offered.find((other) => other.kind === kind && other.name === name);
    if (!offer || role !== "owner") continue;
    const members = people.filter((person) => offer.people.includes(person)).map((person): Member => ({ name: person, role: "viewer" }));
    const change: Change = team && offer.team ? { team_role: "viewer" } : { members };
    await api(`PATCH /${kind}s/${name}/access`, change);
  }
}
