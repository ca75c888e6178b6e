// Writing a proposal or changing one, with what it would do shown as it is typed.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { search, searchKeymap } from "@codemirror/search";
import { drawSelection, EditorView, keymap } from "@codemirror/view";
import { field, problemLine } from "../../../dialogs/form";
import { api } from "../../../lib/api";
import { fill, h } from "../../../lib/dom";
import { errorNotice, isCancelled } from "../../../lib/errors";
import type { Listing } from "../../../lib/messages";
import { plural } from "../../../lib/text";
import { askBeforeLeaving } from "../../../lib/unsent";
import { pending } from "../../../widgets/status";
import { grammarText } from "../viewer";
import { resultsSection, textSection } from "./effects";
import type { Conflict, Proposal, Results } from "./types";

const typingPause = 400;

type Start = Partial<Proposal>;

/** A fork's text is edited in the fork. Any other starts as the draft, with the proposal's change if there is one. */
async function startOf({ name, number, fork }: DOMStringMap): Promise<Start> {
  if (number) return api<Proposal>(`GET /grammars/${name}/proposals/${number}`);
  if (fork) return {};
  const { source } = await api<{ source: string }>(`GET /grammars/${name}`);
  return { base: source, source };
}

export async function mountWriter(root: HTMLElement): Promise<void> {
  const { name = "", number, fork } = root.dataset;
  const start = await startOf(root.dataset);
  const title = h("input", { name: "title", required: true, maxlength: 200, autocomplete: "off", value: start.title, placeholder: "What it changes" });
  const description = h("textarea", { name: "description", rows: 2, maxlength: 10_000, placeholder: "Why (optional)" }, start.description);
  const [problem, code, preview] = [problemLine(), h("div", { class: "framed code" }), h("div", { class: "preview", "aria-live": "polite" })];
  const send = h("button", { class: "btn primary" }, number ? "Update the proposal" : "Propose the change");
  const overrides = !fork && Boolean(start.conflicts?.length) && h("p", { class: "notice warning" }, "Where the draft has changed the same lines, this text has your side. Updating settles those conflicts as you leave it.");
  const form = h("form", { class: "stack" }, overrides, !fork && code, field("Title", title), field("Description", description), problem.element, h("div", null, send));
  fill(root, form, preview);

  let timer = 0;
  let unsent = false;
  let running = new AbortController();
  const edited = EditorView.updateListener.of(({ docChanged }) => {
    if (!docChanged) return;
    unsent = true;
    running.abort();
    clearTimeout(timer);
    preview.classList.add("outdated");
    timer = window.setTimeout(() => void showPreview(), typingPause);
  });
  const editing = [history(), drawSelection(), search({ top: true }), keymap.of([...historyKeymap, ...searchKeymap, ...defaultKeymap]), edited];
  const view = fork ? null : new EditorView({ parent: code, doc: start.source, extensions: [grammarText("The proposed text"), editing] });
  const change = () => (view ? { base: start.base, source: view.state.doc.toString() } : { fork });

  async function showPreview(): Promise<void> {
    running = new AbortController();
    const ask = <T>(query: string) => api<T>(`POST /grammars/${name}/proposals/preview${query}`, change(), { signal: running.signal });
    const results = h("section", null, pending("Running the samples, examples and corpora with and without the change…"));
    try {
      const { text, conflicts } = await ask<{ text: Listing; conflicts: Conflict[] }>("?results=false");
      preview.classList.remove("outdated");
      const clash = conflicts.length > 0 && h("p", { class: "notice warning" }, `The draft has changed meanwhile: an editor will have ${plural(conflicts.length, "conflict")} to resolve.`);
      if (text.added + text.removed === 0) return fill(preview, h("p", { class: "rows nothing" }, fork ? `${fork} has no change that ${name} lacks.` : "Change the text, and what that does shows here."));
      fill(preview, clash, h("section", null, ...textSection(text)), results);
      fill(results, ...resultsSection(name, (await ask<{ results: Results }>("")).results));
    } catch (error) {
      if (!isCancelled(error)) fill(results.isConnected ? results : preview, errorNotice(error));
    }
  }

  async function propose(): Promise<void> {
    const route = number ? `PATCH /grammars/${name}/proposals/${number}` : `POST /grammars/${name}/proposals`;
    const saved = await api<{ number: number }>(route, { title: title.value, description: description.value, ...change() });
    unsent = false;
    location.assign(`/g/${name}/proposals/${saved.number}`);
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send.disabled = true;
    void problem.watch(propose).finally(() => (send.disabled = Boolean(problem.element.hidden)));
  });
  for (const control of [title, description]) control.addEventListener("input", () => (unsent = true));
  askBeforeLeaving(() => unsent);
  (view ?? title).focus();
  await showPreview();
}
