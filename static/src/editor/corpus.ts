// Loading a corpus: the upload, and the dialog in which its column is chosen.

import { fill, h, messageOf, openDialog, plural, toast } from "../lib/dom";
import { field, formDialog } from "../pages/dialogs/form";
import { onFile, pickFile } from "./dialogs";
import { call, type Page, part, report, sentence } from "./page";
import type { CorpusInfo } from "./protocol";

type Reading = Pick<CorpusInfo, "file" | "column" | "sheet" | "encoding" | "header_row">;

interface Glimpse {
  format: string;
  sheets: string[];
  columns: string[];
  text: number;
  rows: string[][];
  warnings: string[];
}

const encodings = [
  "utf-8",
  "utf-16le",
  "utf-16be",
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "shift_jis",
  "euc-jp",
  "gbk",
  "big5",
  "euc-kr",
];
const shownColumns = 200;

const address = ({ facts }: Page) => `/editor/grammars/${facts.name}/corpus`;

/** The column with the most letters, where none is named "text". */
function likeliest({ columns, rows, text }: Glimpse): number {
  const letters = columns.map((_, i) => rows.reduce((sum, row) => sum + (row[i]?.match(/\p{L}/gu)?.length ?? 0), 0));
  return text >= 0 ? text : Math.max(0, letters.indexOf(Math.max(...letters)));
}

function send(page: Page, file: File, dialog: HTMLDialogElement, bar: HTMLProgressElement): Promise<number> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest(); // fetch cannot tell how far an upload has got
    request.open("POST", `${address(page)}/files?filename=${encodeURIComponent(file.name)}`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
    request.onerror = () => reject(new Error("The upload broke off."));
    request.onload = () => {
      const answer = request.response as { file?: number; error?: string } | null;
      if (answer?.file) resolve(answer.file);
      else reject(new Error(answer?.error ?? request.statusText));
    };
    dialog.addEventListener("close", () => request.abort());
    request.send(file);
  });
}

const same = (values: string[]) => values.map((value): [string, string] => [value, value]);

function select(label: string, values: [string, string][], value: string, change: (value: string) => void): HTMLElement {
  const options = values.map(([v, title]) => h("option", { value: v, selected: v === value }, title));
  const control = h("select", { onchange: () => change(control.value) }, ...options);
  return field(label, control);
}

/** Lets the user choose how a stored file is read. With `hurry`, a file that leaves no choice is loaded at once. */
function choose(page: Page, dialog: HTMLDialogElement, body: HTMLElement, reading: Reading, hurry: boolean): void {
  const fields = h("div", { class: "row" });
  const preview = h("div", { class: "glimpse" });
  const notes = h("div", { class: "stack", role: "status" });
  const use = h("button", { class: "btn primary", disabled: true, onclick: () => void load() }, "Load rows");
  const fail = (error: unknown) => fill(notes, h("p", { class: "notice error" }, sentence(messageOf(error))));
  let looks = 0;
  fill(body, fields, preview, notes, h("footer", null, use));

  async function load(): Promise<void> {
    use.disabled = true;
    fill(notes, h("p", { class: "row muted" }, h("span", { class: "spinner" }), "Reading the rows…"));
    try {
      const { rows, warnings } = await call<{ rows: number; warnings: string[] }>("PUT", address(page), reading);
      dialog.close();
      page.commands.run("data.corpus");
      toast([`${plural(rows, "row")} loaded.`, ...warnings.map(sentence)].join(" "));
    } catch (error) {
      use.disabled = false;
      fail(error);
    }
  }

  function drawFields(glimpse: Glimpse | null): void {
    const set = (change: Partial<Reading>) => void look(Object.assign(reading, change, { column: "" }));
    const { sheets = [], format = "csv" } = glimpse ?? {};
    const headers: [string, string][] = [
      ["0", "Find it"],
      ["-1", "None"],
      ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((n): [string, string] => [`${n}`, `Row ${n}`]),
    ];
    fill(
      fields,
      sheets.length > 1 && select("Sheet", [["", "Find it"], ...same(sheets)], reading.sheet, (sheet) => set({ sheet })),
      ["csv", "tsv", "xlsx"].includes(format) &&
        select("Header", headers, String(reading.header_row), (n) => set({ header_row: Number(n) })),
      !["xlsx", "parquet"].includes(format) &&
        select("Encoding", [["", "Detect"], ...same(encodings)], reading.encoding, (encoding) => set({ encoding })),
    );
  }

  function drawPreview(glimpse: Glimpse): void {
    const columns = glimpse.columns.slice(0, shownColumns);
    const group = h("colgroup", null, ...columns.map(() => h("col")));
    const radios = columns.map((_, i) => h("input", { type: "radio", name: "column", onchange: () => pick(i) }));
    function pick(chosen: number): void {
      // A file of lines has no column to name.
      reading.column = ["text", "html"].includes(glimpse.format) ? "" : (glimpse.columns[chosen] ?? "");
      if (radios[chosen]) radios[chosen].checked = true;
      [...group.children].forEach((col, i) => col.classList.toggle("chosen", i === chosen));
    }
    const head = h("tr", null, ...columns.map((name, i) => h("th", null, h("label", { class: "row" }, radios[i], name))));
    const rows = glimpse.rows.map((row) => h("tr", null, ...columns.map((_, i) => h("td", { onclick: () => pick(i) }, row[i]))));
    fill(
      preview,
      h(
        "table",
        { class: "table", "aria-label": "The column that holds the text" },
        group,
        h("thead", null, head),
        h("tbody", null, ...rows),
      ),
    );
    const chosen = reading.column ? glimpse.columns.indexOf(reading.column) : likeliest(glimpse);
    pick(chosen);
    radios[chosen]?.scrollIntoView({ block: "nearest", inline: "center" });
  }

  async function look(how: Reading): Promise<void> {
    const turn = ++looks;
    use.disabled = true;
    try {
      const glimpse = await call<Glimpse>("POST", `${address(page)}/glimpse`, { ...how, column: "" });
      if (turn !== looks) return;
      if (turn === 1 || !fields.contains(document.activeElement)) drawFields(glimpse);
      drawPreview(glimpse);
      fill(
        notes,
        glimpse.columns.length > 1 &&
          h("p", { class: "muted" }, "Choose the column that holds the text. Exports keep all the others."),
        ...glimpse.warnings.map((w) => h("p", { class: "notice warning" }, sentence(w))),
      );
      use.disabled = false;
      if (turn === 1) use.focus();
      if (turn === 1 && hurry && glimpse.format === "text" && glimpse.warnings.length === 0) await load();
    } catch (error) {
      if (turn === 1) drawFields(null);
      preview.replaceChildren();
      fail(error);
    }
  }
  void look(reading);
}

export async function uploadCorpus(page: Page, file: File): Promise<void> {
  const limit = page.config.maxUploadBytes;
  if (file.size > limit)
    throw new Error(
      `${file.name} is larger than the limit of ${Math.floor(limit / 2 ** 20)} MiB for an upload (--max-upload-bytes).`,
    );
  const bar = h("progress", { "aria-label": "Upload" });
  const body = h("div", { class: "stack" }, h("p", { class: "muted" }, "Uploading…"), bar);
  const replaces = page.facts.corpus;
  const dialog = openDialog(replaces ? `Replace ${replaces.name} with ${file.name}` : `Load ${file.name}`, body);
  dialog.classList.add("wide");
  try {
    choose(
      page,
      dialog,
      body,
      { file: await send(page, file, dialog, bar), column: "", sheet: "", encoding: "", header_row: 0 },
      !replaces,
    );
  } catch (error) {
    fill(body, h("p", { class: "notice error", role: "alert" }, sentence(messageOf(error))));
  }
}

/** Rows from a spreadsheet come with tabs between their cells. */
function pasted(text: string): File {
  const cells = text.split("\n", 5).every((line) => line === "" || line.includes("\t"));
  return new File([text], cells ? "pasted.tsv" : "pasted.txt");
}

async function askForRows(page: Page): Promise<void> {
  const area = h("textarea", { class: "mono", rows: 12, required: true, autofocus: true, spellcheck: "false", wrap: "off" });
  const content = [field("One row a line, or cells copied from a spreadsheet", area)];
  const file = await formDialog({
    title: "Paste rows",
    content,
    submit: "Load rows",
    run: () => Promise.resolve(pasted(area.value)),
  });
  if (file) await uploadCorpus(page, file);
}

export function addCorpusCommands(page: Page): void {
  const { commands, config, facts, results, samples, grammar } = page;
  const when = () => config.canEdit;
  const loaded = () => config.canEdit && facts.corpus !== null;

  function chooseAgain(): void {
    if (!facts.corpus) return;
    const { name, file, column, sheet, encoding, header_row } = facts.corpus;
    const body = h("div", { class: "stack" });
    const dialog = openDialog(name, body);
    dialog.classList.add("wide");
    choose(page, dialog, body, { file, column, sheet, encoding, header_row }, false);
  }

  function remove(): Promise<unknown> {
    const content = [h("p", null, `${facts.corpus?.name} is deleted for everybody who works on this grammar.`)];
    return formDialog({
      title: "Delete the corpus?",
      content,
      submit: "Delete",
      danger: true,
      run: () => call("DELETE", address(page)),
    });
  }

  onFile("corpus-file", (file) => uploadCorpus(page, file));
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    const focus = document.activeElement;
    if (!text || !part("pane-data").contains(focus) || focus?.closest("input, .cm-editor")) return;
    if (results.watch.data === "samples")
      samples.insert(grammar.settings?.input === "html" ? [text] : text.split(/\r\n?|\n/).filter((line) => line.trim() !== ""));
    else if (config.canEdit) uploadCorpus(page, pasted(text)).catch(report);
  });
  commands.add(
    { id: "corpus.upload", title: "Load a corpus from a file…", when, run: () => pickFile("corpus-file") },
    { id: "corpus.paste", title: "Paste rows as the corpus…", when, run: () => askForRows(page) },
    { id: "corpus.column", title: "Choose another column of the corpus…", when: loaded, run: chooseAgain },
    { id: "corpus.delete", title: "Delete the corpus…", when: loaded, run: remove },
  );
}
