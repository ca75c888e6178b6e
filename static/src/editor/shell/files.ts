// The grammar's files: importing one, uploading a list, and downloading it.

import { encodingChoice } from "../../dialogs/encoding";
import { formDialog } from "../../dialogs/form";
import { openUploadList } from "../../dialogs/upload";
import { grammarExtensions } from "../../grammar/notations";
import { endOfHeader, usesList } from "../../grammar/syntax";
import { api, query } from "../../lib/api";
import { h, toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import { onFile, pickFile, saveFile } from "../../lib/files";
import type { Page } from "../page";
import { uploadCorpus } from "../rows/corpus";
import { addPatternPasting } from "./patterns";

const isGrammar = (file: File) => grammarExtensions.some((extension) => file.name.toLowerCase().endsWith(extension));

/** A file that is dropped anywhere is a grammar or a corpus, by its name. */
function acceptDrops(use: (file: File) => Promise<void>): void {
  const target = h("div", { class: "drop-target", hidden: true }, "Drop a corpus, or a grammar to import");
  document.body.append(target);
  const carriesFile = (event: DragEvent) => event.dataTransfer?.types.includes("Files") && !document.querySelector(":modal");
  addEventListener("dragenter", (event) => {
    if (carriesFile(event)) target.hidden = false;
  });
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

export function addFileCommands(page: Page): void {
  const { commands, config, facts, grammar, whenSaved } = page;
  const when = () => config.canEdit;
  const stored = () => config.kind !== "standard";
  const member = () => stored() && config.kind !== "link";
  const save = (content: BlobPart, extension: string) => saveFile(content, `${facts.name.replace(/.*\//, "")}.${extension}`);

  async function exportAs(format: string, extension: string): Promise<void> {
    await whenSaved();
    const what = query({ format, version: config.version > 0 && String(config.version), share: config.share });
    save(await api<string>(`GET /grammars/${facts.name}/export${what}`), extension);
  }

  async function importFile(file: File): Promise<void> {
    const encoding = encodingChoice();
    const readable = !(await encoding.show(file)).includes("\uFFFD");
    const route = () => `POST /grammars/${facts.name}/import${query({ filename: file.name, encoding: encoding.menu.value })}`;
    const run = () => whenSaved().then(() => api(route(), file));
    const empty = grammar.source.trim() === "";
    const content = [
      !empty && h("p", null, `${file.name} replaces the draft. What the draft holds now can be restored from its history.`),
      encoding.element,
    ];
    await (empty && readable ? run() : formDialog({ title: "Import this grammar?", content, submit: empty ? "Import" : "Replace", run }));
  }

  async function addList(): Promise<void> {
    const list = await openUploadList(facts.name);
    if (!list || usesList(grammar.view.state.doc, list.name)) return;
    const name = list.name.replace(/(?:^|[-_]+)(.?)/g, (_, first: string) => first.toUpperCase());
    const insert = list.entities ? `@entities ${list.name}\n` : `@annotator ${name} list ${list.name}\n`;
    const at = endOfHeader(grammar.view.state.doc);
    grammar.apply([{ from: at, to: at, insert }]);
    toast(list.entities ? "Each type in the table can now be used as [type]." : `The list can now be used as [${name}].`);
  }

  if (config.canEdit) acceptDrops((file) => (isGrammar(file) ? importFile(file) : uploadCorpus(page, file)));
  document.getElementById("grammar-file")?.setAttribute("accept", grammarExtensions.join());
  onFile("grammar-file", importFile);
  addPatternPasting(page);
  commands.add(
    { id: "import", title: "Import a grammar file…", when, run: () => pickFile("grammar-file") },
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
  );
}
