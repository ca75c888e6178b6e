// Starts a grammar: blank, as a copy or an extension of another, or from a file.

import { grammarExtensions } from "../grammar/notations";
import { api, type Me, query } from "../lib/api";
import { h } from "../lib/dom";
import { encodingChoice } from "./encoding";
import { checkbox, field, formDialog, nameAfter, nameHint, nameInput } from "./form";

interface Start {
  /** "std/weight", "weights" or "weights@3". Without it the grammar is blank. */
  from?: string;
  extend?: boolean;
  /** The token of the share link through which `from` is seen. */
  share?: string;
  /** It is to be learned from marked rows. */
  learn?: boolean;
}

/** Asks for a name, creates the grammar and goes to it. */
export async function openCreate({ from, extend, share, learn }: Start = {}): Promise<void> {
  const me = await api<Me>("GET /me").catch(() => null);
  if (!me && share && from) return offerDownload(from, share);
  const name = nameInput(from ? `my-${from.replace(/^std\/|@.*/g, "")}`.slice(0, 64) : "");
  const team = checkbox("Let the team view it");
  const copying = extend
    ? `It imports ${from} and behaves like it. You add rules, and the original stays as it is.`
    : `It starts with the rules and samples of ${from}, and is yours to change.`;
  const about = from ? copying : learn && "Load your rows and mark the fields in a few of them. Espalier writes a grammar that you can read and edit.";
  await formDialog({
    title: from ? `${extend ? "Extend" : "Copy"} ${from}` : learn ? "Learn a grammar from rows" : "New grammar",
    content: [about && h("p", { class: "muted" }, about), field("Name", name, `${nameHint} Others import it by this name.`), me?.team && team.element],
    submit: "Create",
    run: async () => {
      await api(`POST /grammars${query({ share })}`, { name: name.value, from, extend, example: learn ? "learned" : undefined, team: team.input.checked });
      location.assign(`/g/${name.value}${learn ? "?learn" : ""}`);
    },
  });
}

/** A guest has no library to copy into. */
async function offerDownload(name: string, share: string): Promise<void> {
  const signIn = h("a", { href: `/signin${query({ next: location.pathname })}` }, "Sign in");
  await formDialog({
    title: `Copy ${name}`,
    content: [h("p", null, signIn, " to keep a copy on this server, or download the grammar and import it into an Espalier of your own.")],
    submit: "Download",
    run: () => Promise.resolve(location.assign(`/api/v1/grammars/${name}/export${query({ share })}`)),
  });
}

/** Imports a file as a new grammar, or as the draft of the one named, and goes to it. */
export async function openImport(into?: string): Promise<void> {
  const name = nameInput(into ?? "");
  const picker = h("input", { type: "file", accept: grammarExtensions.join(), required: true, autofocus: true });
  const encoding = encodingChoice();
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (!file) return;
    if (!into) name.value = nameAfter(file);
    void encoding.show(file);
  });
  await formDialog({
    title: into ? `Replace the draft of ${into}` : "Import a grammar",
    content: [
      field("File", picker, `One of ${grammarExtensions.join(", ")}. A bundle brings its imports and lists along.`),
      encoding.element,
      !into && field("Name", name, nameHint),
    ],
    submit: "Import",
    run: async () => {
      const file = picker.files?.[0];
      const headers: Record<string, string> = into ? {} : { "If-None-Match": "*" };
      await api(`POST /grammars/${name.value}/import${query({ filename: file?.name, encoding: encoding.menu.value })}`, file, { headers });
      location.assign(`/g/${name.value}`);
    },
  });
}
