// What the parts of the editor page share.

import { messageOf, toast } from "../../lib/dom";
import type { Commands } from "./commands";
import type { Grammar } from "../code/grammar";
import type { Facts, PageConfig } from "../sync/messages";
import type { Results } from "../rows/results";
import type { Samples } from "../sync/samples";
import type { Socket } from "../sync/socket";
import { isCancelled } from "./view";

export interface Page {
  readonly config: PageConfig;
  readonly socket: Socket;
  readonly facts: Facts;
  readonly grammar: Grammar;
  readonly samples: Samples;
  readonly results: Results;
  readonly commands: Commands;
}

/** The columns that take turns in the table, if the rows shown come from several. */
export function parsedColumns({ facts: { corpus }, results }: Page): string[] {
  return results.watch.data === "corpus" && corpus?.more_columns.length ? [corpus.column, ...corpus.more_columns] : [];
}

/** An element that the server wrote into the page. */
export function part<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element as T;
}

/** What lets CodeMirror add its styles under the content security policy. */
export const nonce = document.querySelector<HTMLMetaElement>("meta[name=csp-nonce]")?.content ?? "";

/** Tells the user of a failure, unless it is only work that was replaced. */
export function report(error: unknown): void {
  if (!isCancelled(error)) toast(sentence(messageOf(error)), "error");
}

/** Makes a sentence of a message from the server. */
export function sentence(message: string): string {
  return message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()).replace(/(?<![.?!])$/, ".");
}

/** Calls the server over HTTP, and throws its message if it refuses. */
export async function call<T>(method: string, url: string, body?: object): Promise<T> {
  const response = await fetch(url, { method, body: body instanceof Blob ? body : JSON.stringify(body) });
  const answer = (await response.json().catch(() => ({}))) as T & { error?: string };
  if (!response.ok) throw new Error(answer.error ?? response.statusText);
  return answer;
}

/** Adds the share link's token to an address, if the page was opened by one. */
export function shared(page: Page, url: string): string {
  return page.config.share ? `${url}${url.includes("?") ? "&" : "?"}share=${page.config.share}` : url;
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
