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

/** Other letters are typed by somebody who meant to write elsewhere, so for this long after one, no letter labels a row. */
const strayPause = 1500;
let strayUntil = 0;

/** Returns the command of a letter that labels a row. */
function labelCommand(event: KeyboardEvent): string | undefined {
  const command = event.shiftKey && event.key === "Y" ? "label.rest" : labelKeys[event.key.toLowerCase()];
  if (event.key.startsWith("Arrow")) strayUntil = 0;
  else if (typesText(event) && event.key !== " " && (!command || event.timeStamp < strayUntil)) strayUntil = event.timeStamp + strayPause;
  return event.repeat || event.timeStamp < strayUntil ? undefined : command;
}

/** Reports whether it handled the key. */
export function pressed({ results, commands }: Page, table: Grid, event: KeyboardEvent): boolean {
  const onSamples = results.watch.data === "samples";
  if (onSamples && (typesText(event) || (event.key === "Backspace" && !event.metaKey && results.index !== null))) {
    if (results.index === null) table.editor.add();
    else table.editor.edit(results.index);
    return false; // the key goes to the editor, which has the focus
  }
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
  const labelling = labelCommand(event);
  if (to !== undefined) table.go(to);
  else if (step && matches > 1 && !event.shiftKey) results.select(at, (results.match + step + matches) % matches);
  else if (step) table.element.scrollLeft += (step * table.element.clientWidth) / 3;
  else if (command) commands.run(command);
  else if (labelling) commands.run(labelling);
  else return false;
  return true;
}
