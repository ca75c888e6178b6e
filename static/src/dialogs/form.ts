// What the dialogs share.

import { copySelected } from "../lib/clipboard";
import { type Child, h, openDialog } from "../lib/dom";
import { isCancelled, messageOf } from "../lib/errors";
import "./dialogs.css";

interface FormDialog<T> {
  title: string;
  content: Child[];
  submit: string;
  cancel?: string;
  danger?: boolean;
  /** Does the work. What it throws is shown, and the dialog stays. */
  run: () => Promise<T>;
}

/** Shows a form, and resolves with the result of `run`, or with null if the user backs out. */
export function formDialog<T>({ title, content, submit, cancel: leave = "Cancel", danger, run }: FormDialog<T>): Promise<T | null> {
  const problem = problemLine();
  const button = h("button", { class: danger ? "btn danger" : "btn primary" }, submit);
  const cancel = h("button", { class: "btn", type: "button", autofocus: danger, onclick: () => dialog.close() }, leave);
  const form = h("form", null, h("div", { class: "stack" }, ...content, problem.element), h("footer", null, cancel, button));
  const dialog = openDialog(title, form);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(null));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      button.disabled = true;
      void problem
        .watch(async () => {
          resolve(await run());
          dialog.close();
        })
        .finally(() => (button.disabled = false));
    });
  });
}

/** A line that shows why the last piece of work failed. */
export function problemLine(): { element: HTMLElement; watch: (work: () => Promise<void>) => Promise<void> } {
  const element = h("p", { class: "notice error", role: "alert", hidden: true });
  const watch = async (work: () => Promise<void>) => {
    element.hidden = true;
    try {
      await work();
    } catch (error) {
      if (isCancelled(error)) return;
      element.textContent = messageOf(error);
      element.hidden = false;
      element.scrollIntoView({ block: "nearest" });
    }
  };
  return { element, watch };
}

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  return h("label", { class: "field" }, label, control, hint && h("small", null, hint));
}

export function checkbox(label: string): { element: HTMLElement; input: HTMLInputElement } {
  const input = h("input", { type: "checkbox" });
  return { element: h("label", { class: "row" }, input, label), input };
}

export const nameHint = "Lower-case letters, digits, - and _.";

/** A field for the name of a grammar or list. It corrects capitals and spaces as they are typed. */
export function nameInput(value: string): HTMLInputElement {
  const input = h("input", { name: "name", value, required: true, maxlength: 64, autocomplete: "off", spellcheck: "false", autofocus: true });
  input.pattern = "[a-z0-9_\\-]+";
  input.title = nameHint;
  input.addEventListener("focus", () => input.select(), { once: true });
  input.addEventListener("input", () => {
    const corrected = input.value.replace(/[A-Z ]/g, (c) => (c === " " ? "-" : c.toLowerCase()));
    if (corrected === input.value) return;
    const caret = input.selectionStart;
    input.value = corrected;
    input.setSelectionRange(caret, caret);
  });
  return input;
}

/** Suggests a name for what a file holds. */
export function nameAfter(file: File): string {
  const words = file.name.replace(/\.[^.]*$/, "").normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").match(/[a-z0-9_]+/g);
  return (words ?? []).join("-").slice(0, 64);
}

/** Shows a secret that the server will not show again. */
export function secretLine(label: string, value: string): HTMLElement {
  const input = h("input", { class: "mono spacer", readonly: true, value, "aria-label": label, onfocus: () => input.select() });
  const copy = () => {
    input.select();
    void copySelected(value);
  };
  return h(
    "div",
    { class: "secret" },
    h("div", { class: "row" }, input, h("button", { class: "btn", type: "button", onclick: copy }, "Copy")),
    h("small", { class: "muted" }, "Copy it now. It is shown only this once."),
  );
}
