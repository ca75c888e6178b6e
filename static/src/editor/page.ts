// What the parts of the editor page share.

import type { Facts, PageConfig } from "../lib/messages";
import type { Commands } from "../widgets/commands";
import type { Grammar } from "./code/grammar";
import type { Labeller } from "./rows/labeller";
import type { Results } from "./rows/results";
import type { Samples } from "./sync/samples";
import type { Socket } from "./sync/socket";

export interface Page {
  readonly config: PageConfig;
  readonly socket: Socket;
  readonly facts: Facts;
  readonly grammar: Grammar;
  readonly samples: Samples;
  readonly results: Results;
  readonly labeller: Labeller;
  readonly commands: Commands;
  /** Waits until every edit is saved. */
  readonly whenSaved: () => Promise<void>;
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
