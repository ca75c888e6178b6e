// Loading a corpus: the upload, pasted rows, and the commands.

import { field, formDialog } from "../../dialogs/form";
import { api, query } from "../../lib/api";
import { fill, h, openDialog } from "../../lib/dom";
import { errorNotice, report } from "../../lib/errors";
import { onFile, pickFile } from "../../lib/files";
import type { Uploaded } from "../../lib/messages";
import type { Page } from "../page";
import { addSampleCommand } from "./check-sample";
import { addLabelFileCommands } from "./label-files";
import { chooseReading, corpusPath, unchosen } from "./load-dialog";
import { onPaste } from "./paste";

/** With `forLabels`, only the file's labels are loaded. */
export async function uploadCorpus(page: Page, file: File, forLabels = false): Promise<void> {
  const limit = page.config.maxUploadBytes;
  if (file.size > limit)
    throw new Error(
      `${file.name} is larger than the limit of ${Math.floor(limit / 2 ** 20)} MiB for an upload (--max-upload-bytes).`,
    );
  const bar = h("progress", { "aria-label": "Upload" });
  const body = h("div", { class: "stack" }, h("p", { class: "muted" }, "Uploading…"), bar);
  const replaces = page.facts.corpus;
  const title = replaces ? `Replace ${replaces.name} with ${file.name}` : `Load ${file.name}`;
  const dialog = openDialog(forLabels ? `Import the labels in ${file.name}` : title, body);
  dialog.classList.add("wide");
  const closed = new AbortController();
  dialog.addEventListener("close", () => closed.abort());
  try {
    const options = { root: true, signal: closed.signal, progress: (share: number) => (bar.value = share) };
    const { file: id } = await api<Uploaded>(`POST ${corpusPath(page)}/files${query({ filename: file.name })}`, file, options);
    const drop = () => api(`DELETE ${corpusPath(page)}/files/${id}`, undefined, { root: true }).catch(() => undefined); // or else the server deletes it in a day
    dialog.addEventListener("close", () => dialog.returnValue === "loaded" || void drop());
    chooseReading(page, dialog, body, id, unchosen, forLabels ? { labelsOf: file } : { hurry: !replaces });
  } catch (error) {
    fill(body, errorNotice(error));
  }
}

/** Whether a text is the source of a page, or of a part of one. */
const isHTML = (text: string) => /^\s*<[!?a-z]/i.test(text) && /<\/[a-z][\w-]*>|<(?:br|p|li|img)[\s/>]/i.test(text);

/** A spreadsheet puts tabs between cells, and quotes round a cell of several lines. */
function areCells(text: string): boolean {
  const start = text.slice(0, 1 << 16);
  const flat = start.replace(/(?<=^|[\t\n])"(?:[^"]|"")*"(?=[\t\r\n]|$)/g, (cell) => cell.replace(/\n/g, " "));
  return flat !== start || flat.split("\n", 5).every((line) => line.trim() === "" || line.includes("\t"));
}

function pasted(text: string): File {
  return new File([text], `pasted.${isHTML(text) ? "html" : areCells(text) ? "tsv" : "txt"}`);
}

async function askForRows(page: Page): Promise<void> {
  const area = h("textarea", { class: "mono", rows: 12, required: true, autofocus: true, spellcheck: "false", wrap: "off" });
  const content = [field("One row a line, cells copied from a spreadsheet, or the HTML of a page", area)];
  const file = await formDialog({
    title: "Paste rows",
    content,
    submit: "Load rows",
    run: () => Promise.resolve(pasted(area.value)),
  });
  if (file) await uploadCorpus(page, file);
}

export function addCorpusCommands(page: Page): void {
  const { commands, config, facts, results } = page;
  const when = () => config.canEdit;
  const loaded = () => config.canEdit && facts.corpus !== null;

  function chooseAgain(): void {
    if (!facts.corpus) return;
    const { name, file } = facts.corpus;
    const body = h("div", { class: "stack" });
    const dialog = openDialog(name, body);
    dialog.classList.add("wide");
    chooseReading(page, dialog, body, file, facts.corpus);
  }

  function remove(): Promise<unknown> {
    const content = [h("p", null, `${facts.corpus?.name} is deleted for everybody who works on this grammar, and so are all labels. To keep the labels, load another file instead.`)];
    return formDialog({
      title: "Delete the corpus?",
      content,
      submit: "Delete",
      danger: true,
      run: () => api(`DELETE /grammars/${page.facts.name}/corpus`),
    });
  }

  onFile("corpus-file", (file) => uploadCorpus(page, file));
  onFile("labels-file", (file) => uploadCorpus(page, file, true));
  addSampleCommand(page);
  addLabelFileCommands(page);
  onPaste((text) => results.watch.data === "corpus" && config.canEdit && uploadCorpus(page, pasted(text)).catch(report));
  commands.add(
    { id: "corpus.upload", title: "Load a corpus from a file…", when, run: () => pickFile("corpus-file") },
    { id: "corpus.paste", title: "Paste rows as the corpus…", when, run: () => askForRows(page) },
    { id: "corpus.column", title: "Choose the columns, and how the corpus is read…", when: loaded, run: chooseAgain },
    { id: "labels.import", title: "Import labels from a file…", when: loaded, run: () => pickFile("labels-file") },
    { id: "corpus.delete", title: "Delete the corpus…", when: loaded, run: remove },
  );
}
