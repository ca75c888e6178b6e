// The pane of the samples and the corpus: its toolbar, and what it says when it has no rows.

import { spotIn } from "../../lib/address";
import { type Child, fill, h } from "../../lib/dom";
import type { DataName } from "../../lib/messages";
import { recall, remember } from "../../lib/preferences";
import { count } from "../../lib/text";
import { icon, type IconName } from "../../widgets/icons";
import { asMenuButton } from "../../widgets/palette";
import { Tabs } from "../../widgets/tabs";
import { type Page, part } from "../page";
import { addColumnCommands } from "./heading";
import { mountLabelling } from "./labelling";
import { mountNow } from "./now";
import { unfiltered } from "./results";
import { staleNotices } from "./staleness";
import { mountSummary } from "./summary";
import { Table } from "./table";

function button(command: string, glyph: IconName, label: string, kind = "ghost small"): HTMLElement {
  return h("button", { class: `btn ${kind}`, "data-command": command }, icon(glyph), label);
}

/** What stands in place of an empty table, under a name that tells whether it has changed. */
function vacancy({ results, facts, samples, config, socket }: Page, ready: boolean): [string, ...Child[]] | null {
  const spinner = h("span", { class: "spinner" });
  if (!ready) return ["connecting", spinner, "Connecting…"];
  if (results.watch.data === "samples" && samples.texts.length === 0) {
    const actions = h(
      "div",
      { class: "row" },
      button("sample.add", "plus", "Add a sample", "primary"),
      button("sample.generate", "spark", "Generate some", ""),
    );
    return [
      "no samples",
      h("h2", null, "No samples yet"),
      h("p", null, "A sample is a text that is parsed again on every keystroke."),
      actions,
    ];
  }
  if (results.watch.data === "corpus" && !facts.corpus) {
    if (!config.canEdit) return ["no corpus", "No corpus comes with this grammar."];
    const actions = h(
      "div",
      { class: "row" },
      button("corpus.upload", "upload", "Choose a file", "primary"),
      button("corpus.paste", "plus", "Paste rows", ""),
    );
    return [
      "no corpus",
      h("h2", null, "Drop a file here"),
      h("p", null, "CSV, XLSX, JSONL, Parquet or text. Every edit then shows what it gains and loses."),
      actions,
    ];
  }
  if (results.total > 0) return null;
  if (!results.fresh || (results.filtered && !results.stats?.settled && results.watch.search === "")) {
    return socket.open ? ["loading", spinner, "Loading rows…"] : ["offline", "The rows will show when the connection is back."];
  }
  return [
    "no rows",
    h("p", null, "No row fits the filter."),
    h("button", { class: "btn", "data-command": "filter.clear" }, "Show all rows"),
  ];
}

export function mountData(page: Page, ready: () => boolean): Table {
  const { results, samples, facts, socket, commands, config } = page;
  const table = new Table(page);
  const summary = h("div", { class: "summary" });
  const vacant = h("div", { class: "empty", tabindex: -1 });
  const panel = part("data");
  panel.append(summary, h("div", { class: "rows" }, table.element, vacant, ...staleNotices(page)), table.paster.offer);
  mountSummary(page, summary);
  addColumnCommands(page, table.columns);
  mountLabelling(page, table);

  const tabs = new Tabs(
    "Rows to parse",
    [
      { id: "samples", title: "Samples" },
      { id: "corpus", title: "Corpus" },
    ],
    panel,
  );
  const search = h("input", {
    type: "search",
    maxlength: 1000,
    class: "small",
    placeholder: "Search",
    "aria-label": "Search the rows",
    spellcheck: "false",
  });
  const generate = button("sample.generate", "spark", "Generate");
  const file = asMenuButton(h("button", { class: "btn ghost small file" }), commands, [
    "corpus.upload",
    "corpus.paste",
    "corpus.column",
    "labels.import",
    "labels.delete",
    "corpus.delete",
  ]);
  const exporter = button("export", "download", "Export");
  part("data-bar").append(tabs.element, h("span", { class: "spacer" }), mountNow(page), generate, file, exporter, search);

  let vacantAs: string | undefined;
  function draw(): void {
    const corpus = results.watch.data === "corpus";
    const hasRows = corpus ? !!facts.corpus : samples.texts.length > 0;
    const [name, ...content] = vacancy(page, ready()) ?? [];
    const focused = table.element.contains(document.activeElement) || vacant.contains(document.activeElement);
    if (name !== vacantAs) fill(vacant, ...content);
    vacant.hidden = name === undefined;
    table.element.hidden = !vacant.hidden;
    if (focused && name !== vacantAs) (vacant.hidden ? table.element : vacant).focus(); // so that the keys still reach the pane
    vacantAs = name;
    summary.hidden = search.hidden = exporter.hidden = !hasRows;
    generate.hidden = corpus || !hasRows;
    file.hidden = !corpus || !hasRows || !config.canEdit;
    tabs.tally("samples", samples.texts.length > 0 ? count(samples.texts.length) : "");
    tabs.tally("corpus", facts.corpus ? count(facts.corpus.rows) : "");
  }

  const choice = `data.${config.key}`;
  tabs.show("samples"); // before the listener, since nobody chose it
  tabs.on("show", (data) => {
    remember(choice, data);
    if (data !== results.watch.data) results.choose({ data: data as DataName });
  });
  results.on("list", () => {
    if (search.value !== results.watch.search) search.value = results.watch.search;
    if (tabs.current !== results.watch.data) tabs.show(results.watch.data);
    draw();
  });
  results.on("rows", draw);
  results.on("stats", draw);
  search.addEventListener("input", () => results.choose({ search: search.value }));
  let corpusID: number | undefined;
  socket.on("facts", ({ corpus }) => {
    fill(file, h("span", { class: "truncate" }, corpus?.name), icon("chevron"));
    const columns = [corpus?.column, ...(corpus?.more_columns ?? [])].join(", ");
    file.title = columns ? `${columns} in ${corpus?.name}` : (corpus?.name ?? "");
    const previous = corpusID;
    corpusID = corpus?.id ?? 0;
    if (corpusID !== (previous ?? 0) && results.watch.data === "corpus") results.forget();
    if (previous === undefined && corpus && !recall(choice) && !spotIn(location.search).sample) tabs.show("corpus");
    draw();
  });
  part("pane-data").addEventListener("keydown", (event) => {
    const undoes = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    if (!undoes || (event.target as Element).closest("input, .cm-editor")) return;
    event.preventDefault();
    commands.run(`${results.watch.data === "samples" ? "sample" : "label"}.${event.shiftKey ? "redo" : "undo"}`);
  });
  if (recall(choice)) tabs.show(recall(choice));
  draw();

  commands.add(
    { id: "data.samples", title: "Show the samples", run: () => tabs.show("samples") },
    { id: "data.corpus", title: "Show the corpus", run: () => tabs.show("corpus") },
    { id: "filter.clear", title: "Show all rows", when: () => results.filtered, run: () => results.choose({ ...unfiltered, order: results.watch.order }) },
    { id: "search", title: "Search the rows", key: "Shift-Mod-f", when: () => !search.hidden, run: () => search.select() },
  );
  return table;
}
