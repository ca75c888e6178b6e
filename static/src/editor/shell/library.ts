// The grammar as a whole: its settings, its files, and its place in the library.

import { h, toast } from "../../lib/dom";
import { openCreate } from "../../pages/dialogs/create";
import { encodingChoice } from "../../pages/dialogs/encoding";
import { formDialog } from "../../pages/dialogs/form";
import { openPublish } from "../../pages/dialogs/publish";
import { openShare } from "../../pages/dialogs/share";
import { openUploadList } from "../../pages/dialogs/upload";
import { query } from "../../pages/site/api";
import { typesText } from "./commands";
import { uploadCorpus } from "../rows/corpus";
import { onFile, pickFile } from "./dialogs";
import { call, type Page, part, report, saveFile, shared } from "./page";
import { asMenuButton, openPalette } from "./palette";
import { openUse } from "./use";

const grammarFile = /\.(esp|xml|p?cfg)$/i;

/** The selects that show a directive, and write it. */
function mountSettings({ grammar, commands, config }: Page): void {
  for (const name of ["mode", "tokenizer"] as const) {
    const select = part<HTMLSelectElement>(name);
    const show = () => (select.value = grammar.settings?.[name] ?? select.value);
    const set = (text: string) => grammar.change("set", { name, text }).catch((error) => (report(error), show()));
    select.addEventListener("change", () => void set(select.value));
    // A letter would choose the value that starts with it, and so change the grammar.
    select.addEventListener("keypress", (event) => typesText(event) && event.key !== " " && event.preventDefault());
    grammar.on("compiled", ({ ok }) => ok && show());
    const choices = [...select.options].map(({ value }) => ({ title: value, run: () => void set(value) }));
    commands.add({
      id: name,
      title: `Switch the ${name}…`,
      when: () => config.canEdit,
      run: () => openPalette(`Choose a ${name}`, choices),
    });
  }
}

/** A file that is dropped anywhere is a grammar or a corpus, by its name. */
function acceptDrops(use: (file: File) => Promise<void>): void {
  const target = h("div", { class: "drop-target", hidden: true }, "Drop a corpus, or a grammar to import");
  document.body.append(target);
  const carriesFile = (event: DragEvent) => event.dataTransfer?.types.includes("Files") && !document.querySelector(":modal");
  addEventListener("dragenter", (event) => carriesFile(event) && (target.hidden = false));
  target.addEventListener("dragover", (event) => event.preventDefault());
  target.addEventListener("dragleave", () => (target.hidden = true));
  target.addEventListener("drop", (event) => {
    event.preventDefault();
    target.hidden = true;
    const files = event.dataTransfer?.files ?? [];
    if (files.length === 1) use(files[0]).catch(report);
    else toast("Drop one file at a time.", "error");
  });
}

export function mountLibrary(page: Page, whenSaved: () => Promise<void>): void {
  const { commands, config, facts, grammar, socket } = page;
  const api = () => `/api/v1/grammars/${facts.name}`;
  const when = () => config.canEdit;
  const stored = () => config.kind !== "standard";
  const member = () => stored() && config.kind !== "link";
  const baseName = () => facts.name.replace(/.*\//, "");
  const from = () => (config.kind === "version" ? `${facts.name}@${config.version}` : facts.name);

  const save = (content: BlobPart, extension: string) => saveFile(content, `${baseName()}.${extension}`);

  async function exportAs(format: string, extension: string): Promise<void> {
    await whenSaved();
    const response = await fetch(
      shared(page, `${api()}/export?format=${format}${config.version ? `&version=${config.version}` : ""}`),
    );
    if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
    save(await response.blob(), extension);
  }

  async function importFile(file: File): Promise<void> {
    const encoding = encodingChoice();
    const readable = !(await encoding.show(file)).includes("\uFFFD");
    const address = () => `${api()}/import${query({ filename: file.name, encoding: encoding.menu.value })}`;
    const run = () => whenSaved().then(() => call("POST", address(), file));
    const empty = grammar.source.trim() === "";
    const content = [
      !empty && h("p", null, `${file.name} replaces the draft. What the draft holds now can be got back from its history.`),
      encoding.element,
    ];
    await (empty && readable ? run() : formDialog({ title: "Import this grammar?", content, submit: empty ? "Import" : "Replace", run }));
  }

  async function addList(): Promise<void> {
    const list = await openUploadList(facts.name);
    if (!list || new RegExp(`^\\s*@(annotator\\s+\\S+\\s+list|entities)\\s+${list.name}(@|\\s|$)`, "m").test(grammar.source))
      return;
    const name = list.name.replace(/(?:^|[-_]+)(.?)/g, (_, first: string) => first.toUpperCase());
    const insert = list.entities ? `@entities ${list.name}\n` : `@annotator ${name} list ${list.name}\n`;
    const at = /^(?:(?:#|@(?!example|reject)).*\n)*/.exec(grammar.source)?.[0].length ?? 0;
    grammar.apply([{ from: at, to: at, insert }]);
    toast(list.entities ? "Each type in the table can now be used as [type]." : `The list can now be used as [${name}].`);
  }

  mountSettings(page);
  socket.on("facts", ({ name, latest }) => {
    if (config.kind === "draft")
      part("kind").textContent = `${config.canEdit ? "Draft" : "Read-only draft"}${latest ? ` after v${latest}` : ""}`;
    if (name === "" || name === part("name").textContent) return;
    document.title = document.title.replace(part("name").textContent, name);
    part("name").textContent = name;
    history.replaceState(null, "", location.pathname.replace(/^\/g\/[^/]+/, `/g/${name}`));
  });
  if (config.canEdit) acceptDrops((file) => (grammarFile.test(file.name) ? importFile(file) : uploadCorpus(page, file)));
  onFile("grammar-file", importFile);
  const go = (path: string) => () => location.assign(`/g/${facts.name}${path}`);
  commands.add(
    { id: "publish", title: "Publish a version…", when, run: async () => (await whenSaved(), openPublish(facts.name)) },
    { id: "share", title: "Share…", when: () => config.isOwner, run: () => openShare(facts.name) },
    { id: "use", title: "Use this version…", when: () => config.kind !== "link", run: () => openUse(page) },
    { id: "copy", title: "Make a copy…", run: () => openCreate({ from: from(), share: config.share || undefined }) },
    {
      id: "extend",
      title: "Extend in a new grammar…",
      when: () => config.kind === "standard" || (member() && facts.latest > 0),
      run: () => openCreate({ from: from(), extend: true }),
    },
    { id: "import", title: "Import an .esp, .xml or .cfg file…", when, run: () => pickFile("grammar-file") },
    { id: "list", title: "Upload a list or an entity table…", when, run: addList },
    { id: "download.esp", title: "Download as .esp", run: () => save(grammar.source, "esp") },
    { id: "download.xml", title: "Download as .xml", when: stored, run: () => exportAs("xml", "xml") },
    {
      id: "download.bundle",
      title: "Download as .xml, with its imports and lists",
      when: member,
      run: () => exportAs("bundle", "xml"),
    },
    { id: "download.cfg", title: "Download as NLTK .cfg", when: stored, run: () => exportAs("cfg", "cfg") },
    { id: "history", title: "Open the history", when: member, run: go("/history") },
    { id: "imports", title: "Open the imports and their newer versions", when: member, run: go("/imports") },
    { id: "settings", title: "Rename, archive or delete the grammar", when: () => config.isOwner, run: go("/settings") },
    { id: "draft", title: "Open the draft", when: () => config.kind === "version", run: go("") },
    { id: "library", title: "Open the library", run: () => location.assign("/") },
  );
  asMenuButton(part("file-menu"), commands, [
    "import",
    "list",
    "download.esp",
    "download.xml",
    "download.bundle",
    "download.cfg",
    "copy",
    "extend",
    "imports",
    "settings",
  ]);
}
