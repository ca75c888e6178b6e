// Choosing files, and copying lines.

import { h, toast } from "../../lib/dom";
import { report } from "./page";

/** Opens the browser's file chooser, by one of the page's hidden inputs. */
export function pickFile(id: string): void {
  document.getElementById(id)?.click();
}

/** Hands over each file that is chosen in one of the page's hidden inputs. */
export function onFile(id: string, use: (file: File) => Promise<unknown>): void {
  const input = document.getElementById(id) as HTMLInputElement;
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file) use(file).catch(report);
    input.value = ""; // so that the same file can be chosen again
  });
}

/** Lines to copy, under a heading. */
export function copyable(title: string, text: string): HTMLElement {
  const block = h("pre", { tabindex: 0 }, text);
  async function copy(): Promise<void> {
    getSelection()?.selectAllChildren(block);
    if (!isSecureContext) return toast("The lines are selected. Copy them with the keyboard.");
    await navigator.clipboard.writeText(text);
    toast("Copied.");
  }
  const button = h(
    "button",
    { class: "btn ghost small", "aria-label": `Copy: ${title}`, onclick: () => void copy().catch(report) },
    "Copy",
  );
  return h("section", null, h("div", { class: "row" }, h("h3", { class: "spacer" }, title), button), block);
}
