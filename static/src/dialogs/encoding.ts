// The menu of encodings for a file that is about to be uploaded, over a preview of its text.

import { h } from "../lib/dom";
import { encodings } from "../lib/encodings";
import { field } from "./form";

const previewBytes = 8 << 20;
const previewLines = 5;

interface EncodingChoice {
  element: HTMLElement;
  menu: HTMLSelectElement;
  /** Previews a file, and resolves with the start of its text. */
  show: (file: File) => Promise<string>;
}

export function encodingChoice(): EncodingChoice {
  const menu = h("select", { name: "encoding" }, ...encodings.map(([value, label]) => h("option", { value }, label)));
  const preview = h("pre", { class: "file-preview", tabindex: 0, role: "group", "aria-label": "Preview" });
  const advice = h("p", { class: "notice", role: "status" }, "Some characters cannot be read. Choose the encoding in which they look right.");
  const element = h("div", { class: "stack", hidden: true }, field("Encoding", menu), preview, advice);
  let bytes = new Uint8Array();

  function draw(): string {
    const marked = { 0xfffe: "utf-16le", 0xfeff: "utf-16be", 0xefbb: "utf-8" }[(bytes[0] << 8) | bytes[1]];
    menu.disabled = marked !== undefined;
    const text = new TextDecoder(marked ?? (menu.value || "utf-8")).decode(bytes, { stream: true });
    // Only lines outside ASCII tell one encoding from another.
    const lines = text.split(/\r\n?|\n/);
    const telling = lines.filter((line) => /[^\t -~]/.test(line));
    const shown = (telling.length ? telling : lines).slice(0, previewLines);
    preview.textContent = shown.map((line) => line.slice(0, 200)).join("\n");
    advice.hidden = !text.includes("\uFFFD");
    return text;
  }

  menu.addEventListener("change", draw);
  const show = async (file: File) => {
    bytes = new Uint8Array(await file.slice(0, previewBytes).arrayBuffer());
    element.hidden = false;
    return draw();
  };
  return { element, menu, show };
}
