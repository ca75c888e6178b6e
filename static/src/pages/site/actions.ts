// What the buttons and forms with data-action do.

import { openCreate, openImport } from "../../dialogs/create";
import { formDialog, secretLine } from "../../dialogs/form";
import { openShare } from "../../dialogs/share";
import { openUploadList } from "../../dialogs/upload";
import { api, ApiError } from "../../lib/api";
import { h, openDialog, toast } from "../../lib/dom";
import { saveFile } from "../../lib/files";
import { reload } from "../../lib/unsent";

function fields(form: HTMLElement): Record<string, string> {
  return Object.fromEntries(new FormData(form as HTMLFormElement)) as Record<string, string>;
}

function showSecret(title: string, about: string, value: string): void {
  const dialog = openDialog(title, h("div", { class: "stack" }, h("p", null, about), secretLine(title, value)));
  dialog.querySelector("input")?.focus();
  dialog.addEventListener("close", () => location.reload());
}

/** Makes the call in data-call, after asking if there is a data-confirm, and shows the outcome. */
async function call(button: HTMLElement): Promise<void> {
  const { call: route = "", body, confirm, then } = button.dataset;
  const run = async () => {
    await api(route, body === undefined ? undefined : JSON.parse(body));
    if (then) location.assign(then);
    else reload();
  };
  if (!confirm) return run();
  await formDialog({ title: "Are you sure?", content: [h("p", null, confirm)], submit: button.innerText.trim(), danger: true, run });
}

/** Saves the draft in a format, or says which errors keep it from having one. */
async function download({ dataset: { name = "", format = "" } }: HTMLElement): Promise<void> {
  try {
    saveFile(await api<string>(`GET /grammars/${name}/export?format=${format}`), `${name}.${format === "bundle" ? "xml" : format}`);
  } catch (error) {
    if (!(error instanceof ApiError) || error.diagnostics.length === 0) throw error;
    const { errorList } = await import("../../dialogs/behaviour");
    const advice = h("p", null, h("a", { href: `/g/${name}` }, "Mend them in the editor"), ", or download the text as .esp.");
    openDialog("The draft has errors", h("div", { class: "stack" }, h("p", null, "It cannot be written in this format."), errorList(error.diagnostics), advice));
  }
}

export const actions: Record<string, (element: HTMLElement) => Promise<void>> = {
  call,
  download,
  create: ({ dataset }) => openCreate({ from: dataset.from, extend: "extend" in dataset }),
  learn: () => openCreate({ learn: true }),
  "import-file": ({ dataset }) => openImport(dataset.name),
  share: ({ dataset }) => openShare(dataset.name ?? ""),

  async "open-example"({ dataset }) {
    const { name } = await api<{ name: string }>("POST /grammars", { example: dataset.example });
    location.assign(`/g/${name}${"labelled" in dataset ? "?row=1" : ""}`);
  },
  async "upload-list"({ dataset }) {
    if (await openUploadList(undefined, dataset.name)) location.reload();
  },
  async "share-list"({ dataset }) {
    await openShare(dataset.name ?? "", "list");
    location.reload();
  },
  async publish({ dataset }) {
    const version = await (await import("../../dialogs/publish")).openPublish(dataset.name ?? "");
    if (version) location.assign(`/g/${dataset.name}/history?show=${version}`);
  },
  async rename(form) {
    const { name } = await api<{ name: string }>(`PATCH /grammars/${form.dataset.name}`, fields(form));
    location.assign(`/g/${name}/settings`);
  },
  async "new-token"(form) {
    const { token } = await api<{ token: string }>("POST /tokens", fields(form));
    showSecret("Your new token", "Send it as Authorization: Bearer TOKEN, or put it in ESPALIER_TOKEN.", token);
  },
  async invite(form) {
    const { label, admin } = fields(form);
    const { url } = await api<{ url: string }>("POST /invitations", { label, admin: Boolean(admin) });
    showSecret("The invitation", "Send this link to the person. It works once, within a week.", url);
  },
  async "change-password"(form) {
    const { current, new: next } = fields(form); // the name is there for password managers
    await api("PUT /me/password", { current, new: next });
    (form as HTMLFormElement).reset();
    toast("The password is changed");
  },
};
