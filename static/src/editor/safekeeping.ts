// Keeps unsaved edits in the browser, so that they outlast a reload or a crash,
// and merges in those that earlier pages left.

import { toast } from "../lib/dom";
import type { DocumentName } from "./protocol";
import type { SharedText, Unsaved } from "./shared-text";
import type { Socket } from "./socket";

/** Edits are written down once saving them is overdue by this long. */
const delay = 300;

interface Kept {
  /** The page closed in an orderly way, so nobody is about to save this. */
  closed: boolean;
  documents: Partial<Record<DocumentName, Unsaved | null>>;
}

export function keepUnsaved(grammar: string, texts: SharedText[], socket: Socket): void {
  const prefix = `espalier.unsaved.${grammar}.`;
  const key = prefix + socket.client;
  const allSaved = () => texts.every((text) => text.saved);
  let written = false;
  let timer = 0;

  /** Reports whether all edits are now safe, here or on the server. */
  function write(closed = false): boolean {
    clearTimeout(timer);
    timer = 0;
    try {
      const documents = Object.fromEntries(texts.map((text) => [text.name, text.unsaved()]));
      written = !allSaved();
      if (written) localStorage.setItem(key, JSON.stringify({ closed, documents } satisfies Kept));
      else localStorage.removeItem(key);
      return true;
    } catch {
      return allSaved(); // storage is full or blocked
    }
  }

  async function adopt(other: string): Promise<void> {
    const client = other.slice(prefix.length);
    const read = () => JSON.parse(localStorage.getItem(other) ?? "null") as Kept | null;
    if (!read()?.closed && (await isOpen(other))) return;
    const seqs = await socket.request<Record<DocumentName, number>>("recover", { client });
    const kept = read(); // another tab may have been quicker
    if (!kept) return;
    for (const text of texts) {
      const left = kept.documents[text.name];
      if (left) text.adopt(left, seqs[text.name]);
    }
    localStorage.removeItem(other);
    write();
    if (!allSaved()) toast("Edits that had not been saved were merged in.");
  }

  async function adoptAll(): Promise<void> {
    if (!texts.every((text) => text.ready)) return;
    for (const other of Object.keys(localStorage)) {
      if (other.startsWith(prefix) && other !== key) await adopt(other);
    }
  }

  for (const text of texts) {
    text.on("status", () => {
      if (!allSaved()) timer ||= window.setTimeout(write, delay + 2 * text.pause);
      else if (written) write();
    });
    // On failure the edits stay where they are, for the next connection.
    text.on("ready", () => void adoptAll().catch(() => undefined));
  }
  socket.on("saved", () => {
    clearTimeout(timer);
    timer = allSaved() ? 0 : window.setTimeout(write, delay + 2 * texts[0].pause);
  });
  addEventListener("pagehide", () => write(true));
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  addEventListener("beforeunload", (event) => write() || event.preventDefault());
  if ("locks" in navigator) void navigator.locks.request(key, () => new Promise(() => undefined));
}

/** Whether the page that wrote under a key may still be open: it holds a lock of that name. */
async function isOpen(key: string): Promise<boolean> {
  if (!("locks" in navigator)) return true;
  const { held = [] } = await navigator.locks.query();
  return held.some((lock) => lock.name === key);
}
