// Folding: the lines of one name, a comment of several lines, and a run of examples.

import { codeFolding, foldCode, foldEffect, foldedRanges, foldGutter, foldService, unfoldAll, unfoldCode } from "@codemirror/language";
import type { EditorView } from "@codemirror/view";
import { blockAt, blocks } from "../../grammar/blocks";
import { h } from "../../lib/dom";
import { plural } from "../../lib/text";
import { icon } from "../../widgets/icons";
import type { Page } from "../page";

/** Unlike CodeMirror's own command, this takes the cursor out of what it folds, and reads each line once. */
function foldAll(view: EditorView): void {
  const { doc, selection } = view.state;
  const folded = new Set<number>();
  foldedRanges(view.state).between(0, doc.length, (from) => void folded.add(from));
  const ranges = [...blocks(doc)].map(([first, last]) => ({ from: doc.line(first).to, to: doc.line(last).to }));
  const around = ranges.find(({ from, to }) => from < selection.main.head && selection.main.head <= to);
  view.dispatch({
    effects: ranges.filter(({ from }) => !folded.has(from)).map((range) => foldEffect.of(range)),
    selection: around && { anchor: doc.lineAt(around.from).from },
    scrollIntoView: true,
  });
}

/** Folds the block that holds the cursor, from any of its lines. */
function foldHere(view: EditorView): void {
  const { doc, selection } = view.state;
  const line = doc.lineAt(selection.main.head).number;
  const [first] = [...blocks(doc)].find(([first, last]) => first <= line && line <= last) ?? [line];
  if (first !== line) view.dispatch({ selection: { anchor: doc.line(first).from } });
  foldCode(view);
}

export function mountFolding({ grammar, commands }: Page): void {
  grammar.extend(
    foldService.of(({ doc }, from, to) => {
      const last = blockAt(doc, doc.lineAt(from).number);
      return last ? { from: to, to: doc.line(last).to } : null;
    }),
    codeFolding({
      preparePlaceholder: ({ doc }, { from, to }) => doc.lineAt(to).number - doc.lineAt(from).number,
      placeholderDOM: (_, onclick, lines: number) => h("span", { class: "folded", title: "Unfold", onclick }, plural(lines, "more line")),
    }),
    foldGutter({ markerDOM: (open) => h("span", { class: open ? "fold-mark" : "fold-mark closed", title: open ? "Fold" : "Unfold" }, icon(open ? "chevron" : "next")) }),
  );
  commands.add(
    { id: "fold", title: "Fold the lines at the cursor", key: "Alt-f", run: grammar.focusing(foldHere) },
    { id: "unfold", title: "Unfold the line at the cursor", key: "Alt-u", run: grammar.focusing(unfoldCode) },
    { id: "fold.all", title: "Fold all", run: grammar.focusing(foldAll) },
    { id: "unfold.all", title: "Unfold all", run: grammar.focusing(unfoldAll) },
  );
}
