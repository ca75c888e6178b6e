// What the keys do while the table has the focus.

import { typesText } from "../../widgets/commands";
import type { Page } from "../page";
import type { SampleEditor } from "./sample-editor";

/** What the keys need of the table. */
interface Grid {
  readonly element: HTMLElement;
  readonly editor: SampleEditor;
  go(position: number): void;
}

/** The keys that label a row of the corpus. */
const labelKeys: Record<string, string> = { y: "label.right", n: "label.wrong", c: "label.correct", l: "label.span" };

// A word that was meant for another pane must label nothing, even if it begins with one of those keys.

/** The first key of a run of labelling waits this long, to see whether a word follows. */
const firstPause = 500;
/** A run of labelling ends after this long without a key. */
const runPause = 10_000;
/** For this long after a letter of a word, no letter labels a row. */
const wordPause = 1500;

let runUntil = 0;
let wordUntil = 0;
let waiting: { timer: number; run: () => void } | null = null;

/** Takes every key that is pressed on the corpus, and reports whether it is one that labels a row. */
function label({ results, commands }: Page, event: KeyboardEvent): boolean {
  const now = event.timeStamp;
  const command = typesText(event) && (event.shiftKey && event.key === "Y" ? "label.rest" : labelKeys[event.key.toLowerCase()]);
  const inWord = typesText(event) && event.key !== " " && (!command || now < wordUntil);
  if (event.repeat && command) return false;
  clearTimeout(waiting?.timer);
  if (inWord) [waiting, runUntil, wordUntil] = [null, 0, now + wordPause];
  else waiting?.run();
  if (event.key.startsWith("Arrow")) wordUntil = 0;
  if (!command || inWord) return false;
  const { index } = results;
  const run = () => {
    [waiting, runUntil] = [null, now + runPause];
    if (results.index === index) commands.run(command);
  };
  if (now < runUntil) run();
  else waiting = { timer: window.setTimeout(run, firstPause), run };
  return true;
}

/** Reports whether it handled the key. */
export function pressed(page: Page, table: Grid, event: KeyboardEvent): boolean {
  const { results, commands } = page;
  const onSamples = results.watch.data === "samples";
  if (onSamples && (typesText(event) || (event.key === "Backspace" && !event.metaKey && results.index !== null))) {
    if (results.index === null) table.editor.add();
    else table.editor.edit(results.index);
    return false; // the key goes to the editor, which has the focus
  }
  if (!onSamples && label(page, event)) return true;
  if (event.ctrlKey || event.altKey || (event.metaKey && event.key !== "Backspace")) return false;
  const at = results.origin;
  const screen = Math.max(1, results.watch.count - 2);
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + screen, PageUp: at - screen, Home: 0, End: Infinity }[
    event.key
  ];
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  const matches = results.selected?.matches?.length ?? 0;
  const command = {
    Enter: onSamples && !event.shiftKey ? "sample.edit" : "row.open",
    " ": "row.open",
    Delete: onSamples ? "sample.delete" : "label.clear",
    Backspace: onSamples ? "sample.delete" : event.metaKey && "label.clear",
  }[event.key];
  if (to !== undefined) table.go(to);
  else if (step && matches > 1 && !event.shiftKey) results.select(at, (results.match + step + matches) % matches);
  else if (step) table.element.scrollLeft += (step * table.element.clientWidth) / 3;
  else if (command) commands.run(command);
  else return false;
  return true;
}
