// Choosing files, and saving them.

import { report } from "./errors";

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

/** Saves what an address serves as a file. */
export function download(url: string, name = ""): void {
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
}

/** Saves some content as a file. */
export function saveFile(content: BlobPart, name: string): void {
  const url = URL.createObjectURL(new Blob([content]));
  download(url, name);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
