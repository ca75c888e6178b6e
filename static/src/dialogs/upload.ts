// Uploads a list or an entity table.

import { api, query } from "../lib/api";
import { h } from "../lib/dom";
import { encodingChoice } from "./encoding";
import { field, formDialog, nameAfter, nameHint, nameInput } from "./form";

export interface Uploaded {
  name: string;
  entities: boolean;
}

/**
 * Asks for a file and stores it. A new list is seen by whoever sees `grammar`.
 * `existing` names a list of which this is the next version.
 */
export function openUploadList(grammar?: string, existing?: string): Promise<Uploaded | null> {
  const name = nameInput(existing ?? "");
  const picker = h("input", { type: "file", accept: ".txt,.csv,.tsv,text/*", required: true, autofocus: true });
  const kind = h("select", null, h("option", { value: "list" }, "A list, for @annotator"), h("option", { value: "entities" }, "An entity table, for @entities"));
  const encoding = encodingChoice();
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (!file) return;
    if (!existing) name.value = nameAfter(file);
    void encoding.show(file).then((text) => (kind.value = hasTypes(file, text) ? "entities" : "list"));
  });
  return formDialog({
    title: existing ? `Update ${existing}` : "Upload a list",
    content: [
      field("File", picker, "One entry a line, or CSV or TSV with a column name, and maybe value or url. An entity table has name, url and type."),
      encoding.element,
      field("It is", kind),
      !existing && field("Name", name, `${nameHint} Uploading under a name that you have adds a version.`),
    ],
    submit: "Upload",
    run: async () => {
      const file = picker.files?.[0];
      const entities = kind.value === "entities";
      const how = { filename: file?.name, encoding: encoding.menu.value, grammar, entities: entities && "1" };
      await api(`PUT /lists/${name.value}${query(how)}`, file);
      return { name: name.value, entities };
    },
  });
}

function hasTypes(file: File, text: string): boolean {
  const header = text.slice(0, 1000).split("\n")[0].toLowerCase();
  return /\.[ct]sv$/i.test(file.name) && /\btype\b/.test(header) && /\burl\b/.test(header);
}
