// Keeps unsaved edits in the browser, so that they outlast a reload or a crash,
// and merges in those that earlier pages left.

import type { DocumentName } from "../../lib/messages";
import type { SharedText, Unsaved } from "./shared-text";
import type { Connection } from "./socket";

/** Edits are stored once saving them is overdue by this long. */
const delay = 300;

interface Kept {
  /** The page closed normally, so nobody is about to save this. */
  closed: boolean;
  documents: Partial<Record<DocumentName, Unsaved | null>>;
}

const prefixOf = (grammar: string) => `espalier.unsaved.${grammar}.`;

/** Null if the entry is gone or damaged. */
function read(key: string): Kept | null {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null") as Kept | null;
  } catch {
    return null;
  }
}

/** Edits that cannot be saved to their draft, and a way to discard them. */
export interface Stranded {
  documents: Kept["documents"];
  forget: () => void;
}

/** Finds edits that an earlier page left, for a page that may not save them. */
export function findStranded(grammar: string): Stranded | null {
  try {
    const key = Object.keys(localStorage).find((key) => key.startsWith(prefixOf(grammar)) && read(key));
    const kept = key && read(key);
    return kept ? { documents: kept.documents, forget: () => localStorage.removeItem(key) } : null;
  } catch {
    return null; // storage is blocked
  }
}

/** Calls `adopted` when it has merged in an earlier page's edits. Returns a function that gives this page's unsaved edits, if it has any. */
export function keepUnsaved(grammar: string, texts: SharedText[], socket: Connection, adopted: () => void): () => Stranded | null {
  const prefix = prefixOf(grammar);
  const key = prefix + socket.client;
  const allSaved = () => forgotten || texts.every((text) => text.saved);
  const unsaved = () => Object.fromEntries(texts.map((text) => [text.name, text.unsaved()]));
  let forgotten = false;
  let denied = false;
  let written = false;
  let timer = 0;

  /** Reports whether all edits are now safe, here or on the server. */
  function write(closed = false): boolean {
    clearTimeout(timer);
    timer = 0;
    try {
      written = !allSaved();
      if (written) localStorage.setItem(key, JSON.stringify({ closed, documents: unsaved() } satisfies Kept));
      else localStorage.removeItem(key);
      return true;
    } catch {
      return allSaved(); // storage is full or blocked
    }
  }

  async function adopt(other: string): Promise<void> {
    const client = other.slice(prefix.length);
    if (!read(other)?.closed && (await isOpen(other))) return;
    const seqs = await socket.request("recover", { client });
    const kept = read(other); // another tab may have been quicker
    if (!kept) return;
    for (const text of texts) {
      const left = kept.documents[text.name];
      if (left) text.adopt(left, seqs[text.name]);
    }
    localStorage.removeItem(other);
    write();
    if (!allSaved()) adopted();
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
  socket.on("denied", (why) => (denied = why !== ""));
  // The page of a grammar that is gone does not open again, and so could not offer what was kept.
  addEventListener("beforeunload", (event) => (write() && (allSaved() || !denied)) || event.preventDefault());
  if ("locks" in navigator) void navigator.locks.request(key, () => new Promise(() => undefined));
  const forget = () => {
    forgotten = true;
    write();
  };
  return () => (allSaved() ? null : { documents: unsaved(), forget });
}

/** Whether the page that wrote under a key may still be open: it holds a lock of that name. */
async function isOpen(key: string): Promise<boolean> {
  if (!("locks" in navigator)) return true;
  const { held = [] } = await navigator.locks.query();
  return held.some((lock) => lock.name === key);
}
