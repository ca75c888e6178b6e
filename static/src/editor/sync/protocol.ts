// What the page and the server tell each other. The other side is the Go
// package web/internal/live. Offsets into the grammar count UTF-16 units, and
// offsets into a row count code points.

import type { Span } from "../shell/view";

export type DocumentName = "source" | "samples";
export type DataName = "samples" | "corpus";
export type Filter = "all" | "matched" | "unmatched" | "ambiguous" | "limit" | "gained" | "lost" | "changed";

/** What the server wrote into the page. */
export interface PageConfig {
  name: string;
  kind: "draft" | "version" | "standard" | "link";
  /** The socket's address, with a query. */
  socket: string;
  /** A share link's token, or "". */
  share: string;
  /** Tells this grammar from all others that this address ever served. */
  key: string;
  version: number;
  canEdit: boolean;
  isOwner: boolean;
  team: boolean;
  maxGrammarBytes: number;
  maxUploadBytes: number;
  maxSamples: number;
}

export interface Diagnostic {
  severity: "error" | "warning";
  code: string;
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  message: string;
}

export interface Settings {
  root: string;
  mode: string;
  tokenizer: string;
  input: string;
}

export interface Compiled {
  revision: number;
  ok: boolean;
  /** The first few hundred, errors first. */
  diagnostics: Diagnostic[];
  errors: number;
  warnings: number;
  settings: Settings;
  milliseconds: number;
}

export interface Example {
  line: number;
  failure: string;
}

export interface RowMatch extends Span {
  /** `column` indexes the captures' names. */
  captures?: (Span & { column: number })[];
}

export interface Row {
  index: number;
  /** Of a long row only a part, which starts at `offset`. */
  text: string;
  offset?: number;
  clipped?: boolean;
  status: "match" | "no_match" | "limit" | "error" | "pending";
  message?: string;
  ambiguous?: boolean;
  change?: "gained" | "lost" | "changed";
  /** The value under the baseline. */
  was?: string;
  matches?: RowMatch[];
  /** Each capture's values, and then the root's. */
  cells?: string[];
}

/** Narrows the table to the rows where a column has a value. */
export interface ValueFilter {
  set: true;
  /** A capture's name, or "" for the root's value. */
  column: string;
  value: string;
}

/** The rows that the page wants to be kept up to date on. */
export interface Watch {
  /** Grows when the list becomes another, but not on scrolling. */
  serial: number;
  data: DataName;
  filter: Filter;
  search: string;
  value: ValueFilter | null;
  /** One of the last groups of unmatched rows, from 1; 0 is none. */
  group: number;
  offset: number;
  count: number;
  /** A row's index in the data, or -1. */
  selected: number;
}

export interface Rows {
  serial: number;
  revision: number;
  total: number;
  offset: number;
  columns: string[];
  rows: Row[];
  selected: Row | null;
  /** Where the selected row is in the list, or -1. */
  position: number;
}

export interface Stats extends Record<Exclude<Filter, "all">, number> {
  data: DataName;
  revision: number;
  total: number;
  done: number;
  /** Every row has had its turn; only slow ones may be left. */
  settled: boolean;
  /** Rows served, by line of the grammar. */
  lines: Record<string, number>;
  validator_errors: number;
  validator_error: string;
  seconds: number;
}

/** How a corpus's file is read. An empty field is left to the reader. */
export interface Reading {
  format: string;
  encoding: string;
  sheet: string;
  delimiter: string;
  /** -1 is none. */
  header_row: number;
  records: string;
  record_start: string;
  json_path: string;
  column: string;
  more_columns: string[] | null;
  /** "text" or "html" override @input, and "page" is HTML unless @input is stated. */
  input: string;
}

/** Each row of the file gives one row of the table for each of its parsed columns. */
export interface CorpusInfo extends Reading {
  id: number;
  file: number;
  name: string;
  rows: number;
}

/** How an uploaded file begins. */
export interface Glimpse {
  /** With what the reader detected. */
  reading: Reading;
  sheets: string[] | null;
  json_paths: string[] | null;
  columns: string[] | null;
  /** The column that most likely holds the text. */
  text: number;
  rows: { number: number; cells: string[]; fault?: string }[] | null;
  warnings: string[] | null;
}

/** What may change about the grammar besides its text. */
export interface Facts {
  name: string;
  file: string;
  latest: number;
  corpus: CorpusInfo | null;
  /** "version 3", "the pinned baseline", or "" if there is nothing to compare with. */
  baseline: string;
  pinned: boolean;
}

export interface Peer {
  id: number;
  name: string;
  anchor: number;
  head: number;
}

/** A replacement in the grammar. */
export interface Edit {
  from: number;
  to: number;
  insert: string;
}

export interface ServerMessages {
  facts: Facts;
  /** The whole document; `seq` is the last push of this page that it holds, and `missed` the edits since the page's version. */
  reset: { doc: DocumentName; version: number; text: string; seq: number; missed?: unknown[] };
  update: { doc: DocumentName; version: number; changes: unknown };
  saved: { doc: DocumentName; version: number; seq: number };
  refused: { doc: DocumentName; seq: number; error: string };
  peer: Peer;
  left: { id: number };
  compiled: Compiled;
  examples: { revision: number; results: Example[] };
  rows: Rows;
  stats: Stats;
  reply: { id: number; result?: unknown; error?: string };
  progress: { id: number; done: number; total: number };
  problem: { error: string };
  pong: object;
}
