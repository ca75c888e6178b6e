// Completion, and the keys that take one.

import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  currentCompletions,
  selectedCompletionIndex,
} from "@codemirror/autocomplete";
import { insertNewlineAndIndent } from "@codemirror/commands";
import { type Extension, Prec } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { completedWord, endsInName } from "../../grammar/syntax";
import type { Grammar } from "./grammar";

async function complete(grammar: Grammar, context: CompletionContext): Promise<CompletionResult | null> {
  // Literals are the author's own words, so they are completed only on request.
  const line = context.state.doc.lineAt(context.pos);
  if (!context.explicit && !endsInName(line.text.slice(0, context.pos - line.from))) return null;
  const answer = await grammar.ask("complete", { offset: context.pos }).catch(() => null);
  if (!answer || answer.options.length === 0) return null;
  // CodeMirror filters by all that it replaces, so what follows the cursor is replaced by hand.
  const after = answer.to - context.pos;
  const replace = (option: Completion): Completion => ({
    ...option,
    apply: (view, _, from, to) => {
      const insert = typeof option.apply === "string" ? option.apply : option.label;
      const end = Math.min(to + after, view.state.doc.lineAt(to).to);
      const closed = !insert.endsWith("]") && view.state.sliceDoc(end, end + 1) === "]" && !insert.endsWith(".");
      view.dispatch({
        changes: { from, to: end, insert },
        selection: { anchor: from + insert.length + (closed ? 1 : 0) },
        userEvent: "input.complete",
      });
    },
  });
  return { from: answer.from, options: answer.options.map(replace), validFor: completedWord };
}

/** Enter after a word that is typed in full ends the line, unless the user has picked another from the list. */
function enterAfterWholeWord(view: EditorView): boolean {
  const { state } = view;
  const { head } = state.selection.main;
  const line = state.doc.lineAt(head);
  const [before, after] = [line.text.slice(0, head - line.from), line.text.slice(head - line.from)];
  const word = /[\p{L}\p{N}\p{M}_./@-]*$/u.exec(before.slice(-250))?.[0];
  const whole = currentCompletions(state).some(({ label }) => label === word || word?.split(/[-/]/).at(-1) === label);
  if (!whole || selectedCompletionIndex(state) !== 0) return false;
  closeCompletion(view);
  // The line ends after the brackets that closed themselves. Only in a map, or further inside a line, it ends at the word.
  const closing = /^[\])]*\s*$/.test(after) ? after.length : Number(after.startsWith("]"));
  view.dispatch({ selection: { anchor: head + closing } });
  return insertNewlineAndIndent(view);
}

export function completion(grammar: Grammar): Extension {
  return [
    Prec.highest(keymap.of([{ key: "Enter", run: enterAfterWholeWord }])),
    autocompletion({ override: [(context) => complete(grammar, context)], icons: false }),
    keymap.of([{ key: "Tab", run: acceptCompletion }]),
  ];
}
