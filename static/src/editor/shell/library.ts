// The grammar's place in the library: its name, its versions, and who shares it.

import { openCreate } from "../../dialogs/create";
import { openPublish } from "../../dialogs/publish";
import { openShare } from "../../dialogs/share";
import { toast } from "../../lib/dom";
import { asMenuButton } from "../../widgets/palette";
import { type Page, part } from "../page";
import { openUse } from "./use";

export function mountLibrary(page: Page): void {
  const { commands, config, facts, socket, whenSaved } = page;
  const when = () => config.canEdit;
  const member = () => config.kind !== "standard" && config.kind !== "link";
  const from = () => (config.kind === "version" ? `${facts.name}@${config.version}` : facts.name);

  socket.on("facts", ({ name, latest }) => {
    if (config.kind === "draft") {
      part("kind").textContent = `${config.canEdit ? "Draft" : "Read-only draft"}${latest ? ` after v${latest}` : ""}`;
      part("use").hidden = latest === 0;
    }
    if (name === "" || name === part("name").textContent) return;
    document.title = document.title.replace(part("name").textContent, name);
    part("name").textContent = name;
    history.replaceState(null, "", location.pathname.replace(/^\/g\/[^/]+/, `/g/${name}`) + location.search);
  });
  const go = (path: string) => () => location.assign(`/g/${facts.name}${path}`);
  async function publish(): Promise<void> {
    await whenSaved();
    const version = await openPublish(facts.name);
    if (version) toast(`Published version ${version}. “Use” shows how to run it.`);
  }
  const original = document.getElementById("propose")?.dataset.original;
  commands.add(
    { id: "publish", title: "Publish a version…", when, run: publish },
    { id: "share", title: "Share…", when: () => config.isOwner, run: () => openShare(facts.name) },
    { id: "use", title: "Use this version…", when: () => (config.kind === "draft" ? facts.latest > 0 : config.kind !== "link"), run: () => openUse(page) },
    { id: "new", title: "New grammar…", when: () => config.kind !== "link", run: () => openCreate() },
    { id: "copy", title: "Make a copy…", run: () => openCreate({ from: from(), share: config.share || undefined }) },
    {
      id: "extend",
      title: "Extend in a new grammar…",
      when: () => config.kind !== "link",
      run: () => openCreate({ from: from(), extend: true }),
    },
    { id: "history", title: "Open the history", when: member, run: go("/history") },
    { id: "proposals", title: "Open the proposals", when: member, run: go("/proposals") },
    {
      id: "propose",
      title: `Propose this copy's changes to ${original}…`,
      when: () => Boolean(original),
      run: async () => (await whenSaved(), location.assign(`/g/${original}/propose?fork=${facts.name}`)),
    },
    { id: "imports", title: "Open the imports and their newer versions", when: member, run: go("/imports") },
    { id: "settings", title: "Rename, archive or delete the grammar", when: () => config.isOwner, run: go("/settings") },
    { id: "draft", title: "Open the draft", when: () => config.kind === "version", run: go("") },
    { id: "library", title: "Open the library", run: () => location.assign("/") },
  );
  asMenuButton(part("file-menu"), commands, [
    "new",
    "import",
    "convert",
    "list",
    "download.esp",
    "download.xml",
    "download.bundle",
    "download.cfg",
    "copy",
    "extend",
    "share",
    "imports",
    "settings",
  ]);
}
