// The contract between the editor page and the tabs under its table.
// Offsets into a row's text count code points, as everywhere in results; ends
// are exclusive. Lines of the grammar count from 1.

import type { ViewParams, Views } from "../lib/messages";

/** A stretch of the selected row's text. */
export interface Span {
  start: number;
  end: number;
}

/** The row that the user has selected, with its result under the last good grammar. */
export interface SelectedRow {
  /** The same for as long as it is this row, even while its text is edited. */
  id: string;
  text: string;
  status: "match" | "no_match" | "limit" | "error";
  message?: string;
  /** The first of them, if there are very many. */
  matches: Span[];
  /** The index of the one that the user picked, which may be gone by now; 0 by default. */
  match: number;
}

/** What the pointer or the cursor rests on. Any part may be missing. */
export interface Highlight {
  /** A line of the grammar being edited. */
  line?: number;
  span?: Span;
  /** A non-terminal or an annotation. */
  name?: string;
}

/** The text cursor in the grammar. */
export interface Cursor {
  line: number;
  /** The name whose rule holds the cursor, if one does. */
  rule: string | null;
}

export interface HostEvents {
  /** The row, the chosen match or the last good grammar is another: draw again. */
  change: void;
  cursor: Cursor;
  /** The user selected text inside the selected row, or dropped the selection. */
  selection: Span | null;
  /** The pointer is on a rule in the grammar or on a match in the row; null when it leaves. */
  hover: Highlight | null;
}

/** What the page offers a tab. */
export interface Host {
  readonly row: SelectedRow | null;
  /** Grows whenever the last good grammar changes; 0 until there is one. */
  readonly revision: number;
  readonly canEdit: boolean;
  readonly cursor: Cursor;
  readonly selection: Span | null;

  /**
   * Calls explain.View on the server with the last good grammar, compiled with
   * another root if `params.root` is set. `text` defaults to the selected row's.
   * A newer request of the same kind cancels this one, which then rejects with
   * an error for which `isCancelled` holds.
   */
  request<K extends keyof Views>(kind: K, params?: ViewParams, text?: string): Promise<Views[K]>;

  /** A hidden tab hears nothing; when it shows again it gets one `change` if it missed any. */
  on<K extends keyof HostEvents>(event: K, listener: (value: HostEvents[K]) => void): void;

  /** The CSS class of the colour that a capture has in the table; undefined for any other name. */
  hueOf(name: string): string | undefined;
  /** Lights a rule's line and a span of the row; null puts both out. */
  highlight(what: Highlight | null): void;
  /** Moves the cursor to a line; with a `file`, shows that import. */
  reveal(line: number, file?: string): void;
  selectMatch(index: number): void;
  /** Adds a sample and selects it. */
  addSample(text: string): void;
  showTab(id: string): void;
}

/** One tab. It is mounted when first shown, should draw at once, and lasts as long as the page. */
export interface View {
  id: string;
  title: string;
  /** What it is for. A tab that has this waits in the menu More until it is first opened. */
  purpose?: string;
  /** `element` fills the pane, is positioned, and scrolls. */
  mount(element: HTMLElement, host: Host): void;
}
