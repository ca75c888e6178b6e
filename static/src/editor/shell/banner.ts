// The one banner: why the draft cannot be saved or seen, and the ways to keep the edits that are not saved.

import { field, formDialog, nameHint, nameInput } from "../../dialogs/form";
import { api } from "../../lib/api";
import { fill, h, toast } from "../../lib/dom";
import { saveFile } from "../../lib/files";
import { sentence } from "../../lib/text";
import { type Page, part } from "../page";
import { findStranded, keepUnsaved, type Stranded } from "../sync/safekeeping";
import { samplesIn } from "../sync/sample-lines";
import { type SharedText, unsavedText } from "../sync/shared-text";

/** The draft with the edits that were not saved. */
function draftWith({ grammar, samples }: Page, { documents }: Stranded): { source: string; samples: string[] } {
  return {
    source: documents.source ? unsavedText(documents.source) : grammar.source,
    samples: documents.samples ? samplesIn(unsavedText(documents.samples)) : samples.texts,
  };
}

function saveCopy(page: Page, edits: Stranded): Promise<unknown> {
  const name = nameInput(`my-${page.facts.name}`.slice(0, 64));
  return formDialog({
    title: "Save your edits as a copy",
    content: [
      h("p", { class: "muted" }, "The copy has the grammar and the samples as you left them, and is yours to change."),
      field("Name", name, nameHint),
    ],
    submit: "Create",
    run: async () => {
      await api(`PUT /grammars/${name.value}`, draftWith(page, edits), { headers: { "If-None-Match": "*" } });
      edits.forget();
      location.assign(`/g/${name.value}`);
    },
  });
}

/** Saves one sample a line, unless one of them has several. */
function downloadSamples(page: Page, edits: Stranded): void {
  const { samples } = draftWith(page, edits);
  const plain = samples.every((text) => !/[\r\n]/.test(text));
  const lines = samples.map((text) => `${plain ? text : JSON.stringify({ text })}\n`);
  saveFile(lines.join(""), `${page.facts.name}-samples.${plain ? "txt" : "jsonl"}`);
}

function discard(_: Page, edits: Stranded): Promise<unknown> {
  return formDialog({
    title: "Discard your edits?",
    content: [h("p", null, "They were never saved, so they cannot be restored.")],
    submit: "Discard",
    danger: true,
    run: () => Promise.resolve((edits.forget(), location.reload())),
  });
}

export function mountBanner(page: Page, texts: SharedText[]): void {
  const { config, socket, facts } = page;
  const banner = part("banner");
  const left = !config.canEdit && config.kind === "draft" ? findStranded(config.key) : null;
  const adopted = () => toast("Edits that had not been saved were merged in.");
  const stranded = config.canEdit ? keepUnsaved(config.key, texts, socket, adopted) : () => left;
  let denied = "";
  let drawn = "";

  function button(label: string, run: (page: Page, edits: Stranded) => unknown): HTMLElement {
    const click = (edits = stranded()) => edits && run(page, edits);
    return h("button", { class: "btn small", onclick: () => click() }, label);
  }
  const copy = button("Save as a copy…", saveCopy);
  const source = button("Download", (_, edits) => saveFile(draftWith(page, edits).source, `${facts.name}.esp`));
  const samples = button("Download the samples", downloadSamples);
  const drop = button("Discard…", discard);

  /** What to say, and what to offer. */
  function content(): [string, ...HTMLElement[]] {
    const error = texts.find((text) => text.error && !text.saved)?.error;
    const cause = denied || error || (left && "this grammar is read-only for you");
    const edits = cause && stranded();
    if (!edits) return [denied && sentence(denied)];
    const downloads = edits.documents.samples ? [source, samples] : [source];
    if (error && !denied) return [`${sentence(error)} Your edits are kept in this browser, and saving is tried again.`, ...downloads];
    return [`${sentence(cause)} Your last edits are not saved.`, copy, ...downloads, drop];
  }

  function draw(): void {
    const [message, ...buttons] = content();
    const state = message + buttons.length;
    if (state === drawn) return;
    drawn = state;
    banner.hidden = message === "";
    fill(banner, h("span", null, message), ...buttons);
  }

  for (const text of texts) text.on("status", draw);
  socket.on("denied", (why) => {
    denied = why;
    draw();
  });
  socket.on("outdated", (why) => {
    if (texts.every((text) => text.saved)) return location.reload();
    denied = why;
    draw();
  });
  draw();
}
