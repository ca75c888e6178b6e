// Completion, hover, navigation, renaming and formatting. The server knows the language.

import {
  acceptCompletion,
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
  startCompletion,
} from "@codemirror/autocomplete";
import { toggleComment } from "@codemirror/commands";
import { gotoLine, openSearchPanel } from "@codemirror/search";
import { Compartment } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { field, formDialog } from "../../dialogs/form";
import { completedWord, definitions, endsInName } from "../../grammar/syntax";
import { h, toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import { recall, remember } from "../../lib/preferences";
import { plural } from "../../lib/text";
import { openPalette } from "../../widgets/palette";
import type { Page } from "../page";
import { codeBlock, showImport } from "./code-block";

async function complete({ grammar }: Page, context: CompletionContext): Promise<CompletionResult | null> {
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

async function hover({ grammar }: Page, offset: number): Promise<Tooltip | null> {
  const answer = await grammar.ask("hover", { offset }).catch(() => null);
  if (!answer) return null;
  const dom = h(
    "div",
    { class: "hover-card" },
    h("strong", null, answer.title),
    answer.text && h("p", null, answer.text),
    answer.code && codeBlock(answer.code),
  );
  return { pos: answer.from, end: answer.to, above: true, create: () => ({ dom }) };
}

async function goToDefinition({ grammar }: Page, offset: number): Promise<void> {
  const { locations, source } = await grammar.ask("definition", { offset });
  const first = locations.find(({ file }) => file === "") ?? locations[0];
  if (!first) toast("Put the cursor on a name that a rule or an import defines.");
  else if (first.file === "") grammar.goTo(first.from, first.to);
  else showImport(first.file, source ?? "", first.line);
}

async function findReferences({ grammar }: Page, offset: number): Promise<void> {
  const { locations } = await grammar.ask("references", { offset });
  const choices = locations.map(({ from, to, line, preview }) => ({
    title: preview,
    note: `line ${line}`,
    run: () => grammar.goTo(from, to),
  }));
  if (choices.length === 0) toast("Put the cursor on a name.");
  else openPalette(`${plural(choices.length, "reference")}`, choices);
}

async function rename({ grammar }: Page, at: number): Promise<void> {
  let offset = at;
  const { name } = await grammar.ask("prepare-rename", { offset });
  const stopFollowing = grammar.on("update", ({ changes }) => (offset = changes.mapPos(offset)));
  const input = h("input", {
    value: name,
    required: true,
    autofocus: true,
    spellcheck: "false",
    class: "mono",
    onfocus: () => input.select(),
  });
  const run = () => grammar.change("rename", { offset, name: input.value.trim() });
  await formDialog({ title: `Rename ${name}`, content: [field("New name", input)], submit: "Rename", run });
  stopFollowing();
}

function goToRule({ grammar }: Page): void {
  const { doc } = grammar.view.state;
  openPalette(
    "Go to a rule",
    [...definitions(doc)].map(([name, line]) => ({ title: `[${name}]`, note: `line ${line}`, run: () => grammar.goTo(doc.line(line).from) })),
  );
}

export function mountAids(page: Page): void {
  const { grammar, commands, config } = page;
  const { view } = grammar;
  const cursor = () => view.state.selection.main.head;
  const when = () => config.canEdit;
  const inEditor = (command: (view: EditorView) => unknown) => () => (view.focus(), command(view));

  const wrapping = new Compartment();
  let wraps = recall("wrap") === "true";
  function toggleWrapping(): void {
    wraps = !wraps;
    remember("wrap", String(wraps));
    view.dispatch({ effects: wrapping.reconfigure(wraps ? EditorView.lineWrapping : []) });
  }

  grammar.extend(
    wrapping.of(wraps ? EditorView.lineWrapping : []),
    hoverTooltip((_, offset) => hover(page, offset), { hideOnChange: true, hoverTime: 400 }),
    EditorView.domEventHandlers({
      mousedown(event) {
        const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
        if (offset !== null) goToDefinition(page, offset).catch(report);
        return offset !== null;
      },
    }),
    EditorView.clickAddsSelectionRange.of((event) => event.altKey),
    config.canEdit
      ? [
          autocompletion({ override: [(context) => complete(page, context)], icons: false }),
          keymap.of([{ key: "Tab", run: acceptCompletion }]),
        ]
      : [],
  );
  commands.add(
    { id: "definition", title: "Go to definition", key: "F12", run: () => goToDefinition(page, cursor()) },
    { id: "references", title: "Find references", key: "Shift-F12", run: () => findReferences(page, cursor()) },
    { id: "rule", title: "Go to a rule…", key: "Mod-p", run: () => goToRule(page) },
    { id: "rename", title: "Rename the name at the cursor…", key: "F2", when, run: () => rename(page, cursor()) },
    { id: "format", title: "Format the grammar", key: "Shift-Alt-f", when, run: () => grammar.change("format") },
    { id: "complete", title: "Complete", key: "Mod-Space", when, run: inEditor(startCompletion) },
    { id: "comment", title: "Comment lines out, or in", key: "Mod-/", when, run: inEditor(toggleComment) },
    { id: "wrap", title: "Wrap long lines, or not", key: "Alt-z", run: toggleWrapping },
    { id: "find", title: "Find and replace in the grammar", run: inEditor(openSearchPanel) },
    { id: "line", title: "Go to a line…", run: inEditor(gotoLine) },
  );
}
