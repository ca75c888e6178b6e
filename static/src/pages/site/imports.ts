// What a grammar uses, what each newer version would change, and who uses the grammar.

import { type Behaviour, behaviourDetails, behaviourSummary } from "../../dialogs/behaviour";
import { api, query } from "../../lib/api";
import { type Child, fill, h } from "../../lib/dom";
import { errorNotice } from "../../lib/errors";
import { plural } from "../../lib/text";
import { badge, pending } from "../../widgets/status";
import { type Kind, linkTo } from "./kinds";

interface Import {
  source: string;
  kind: Kind;
  name: string;
  version: number;
  latest: number;
  newer: boolean;
  follows: boolean;
  draft: boolean;
  problem?: string;
}

interface Imports {
  imports: Import[];
  dependents: { name: string; latest_version: number }[];
  hidden_dependents: number;
  former_users: { name: string }[];
  hidden_former_users: number;
}

export async function mountImports(root: HTMLElement): Promise<void> {
  const grammar = root.dataset.name ?? "";
  const { imports, dependents, ...others } = await api<Imports>(`GET /grammars/${grammar}/imports`);
  const former = others.former_users.filter(({ name }) => !dependents.some((dependent) => dependent.name === name));
  const users = [...userRows(dependents, others.hidden_dependents), ...userRows(former, others.hidden_former_users, "only in an earlier version or a saved baseline")];
  fill(
    root,
    ...imports.filter((use) => use.newer).map((use) => upgrade(grammar, use, "editable" in root.dataset)),
    h(
      "div",
      { class: "columns" },
      section("Uses", imports.map(importRow), "The draft imports nothing, and uses no list."),
      section("Used by", users, "No other grammar uses it."),
    ),
  );
}

function userRows(users: { name: string }[], hidden: number, how?: string): HTMLElement[] {
  const row = (who: HTMLElement) => h("li", null, who, how && h("span", { class: "about" }, how));
  const rows = users.map(({ name }) => row(h("a", { class: "name truncate", href: `/g/${name}/imports`, title: name }, name)));
  return hidden ? [...rows, row(h("span", { class: "muted" }, `${plural(hidden, "grammar")} that you cannot see`))] : rows;
}

function section(title: string, rows: Child[], none: string): HTMLElement {
  const body = rows.length ? h("ul", { class: "rows" }, ...rows) : h("p", { class: "rows nothing" }, none);
  return h("section", null, h("div", { class: "section-title" }, h("h2", null, title)), body);
}

function importRow(use: Import): HTMLElement {
  if (use.problem) return h("li", null, h("span", { class: "name truncate", title: use.source }, use.source), h("span", { class: "about" }, use.problem), badge("error", "missing"));
  const about = use.kind === "standard" ? "built in" : `${use.kind}, ${use.draft ? "follows the draft" : use.follows ? "follows the latest version" : "pinned"}`;
  return h(
    "li",
    null,
    h("a", { class: "name truncate", href: linkTo(use.kind, use.name), title: use.source }, use.source),
    h("span", { class: "about truncate" }, about, !use.source.startsWith(use.name) && `; now called ${use.name}`),
    use.latest > 0 && badge(use.newer ? "info" : "ok", use.newer ? `v${use.version} → v${use.latest}` : `v${use.latest}`),
  );
}

function upgrade(grammar: string, use: Import, editable: boolean): HTMLElement {
  const route = `/grammars/${grammar}/upgrade${query({ source: use.source, kind: use.kind, version: String(use.latest) })}`;
  const outcome = h("div", null, pending("Running this grammar with both versions…"));
  api<{ behaviour: Behaviour }>(`GET ${route}`).then(
    ({ behaviour }) => fill(outcome, h("p", null, behaviourSummary(behaviour)), behaviourDetails(behaviour)),
    (error: unknown) => fill(outcome, errorNotice(error)),
  );
  const state = use.follows
    ? `The draft already runs it. The published grammar stays on version ${use.version} until you publish again.`
    : `The draft uses version ${use.version}. This is what taking version ${use.latest} would change.`;
  const changes = `/g/${use.name}/history${query({ show: String(use.latest), against: String(use.version) })}`;
  return h(
    "section",
    { class: "card upgrade" },
    h(
      "div",
      { class: "row" },
      h("div", { class: "spacer" }, h("h2", null, `${use.name} has a version ${use.latest}`), h("p", { class: "muted" }, state)),
      use.kind === "grammar" && h("a", { class: "btn", href: changes }, "See its changes"),
      editable && !use.follows && h("button", { class: "btn primary", type: "button", "data-action": "call", "data-call": `POST ${route}` }, `Take version ${use.latest}`),
    ),
    outcome,
  );
}
