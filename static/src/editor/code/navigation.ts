// Definitions, references and the search for names, in this grammar and through the library.

import { EditorView } from "@codemirror/view";
import { definitions } from "../../grammar/syntax";
import { toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import { count, plural } from "../../lib/text";
import { asMenuButton, type Choice, openPalette } from "../../widgets/palette";
import { type Page, part } from "../page";
import { type Destination, jump, mountAddress } from "./address";

function choice(page: Page, title: string, to: Destination, detail?: string): Choice {
  const note = to.file ? `${to.file}:${to.line}` : `line ${to.line}`;
  return { title, detail, note, code: true, run: () => void jump(page, to).catch(report) };
}

async function goToDefinition(page: Page, offset: number): Promise<void> {
  const { locations } = await page.grammar.ask("definition", { offset });
  if (locations.length === 0) toast("Put the cursor on a name that a rule or an import defines.");
  else await jump(page, locations[0]);
}

async function findReferences(page: Page, offset: number): Promise<void> {
  const { locations, more = 0 } = await page.grammar.ask("references", { offset });
  if (locations.length === 0) return toast("Put the cursor on a name.");
  const grammars = new Set(locations.map(({ file }) => file)).size;
  const prompt = plural(locations.length + more, "reference") + (grammars > 1 ? ` in ${plural(grammars, "grammar")}` : "");
  const lines = locations.filter(({ file, line }, i) => file !== locations[i - 1]?.file || line !== locations[i - 1].line);
  openPalette(
    more > 0 ? `The first ${count(locations.length)} of ${prompt}` : prompt,
    lines.map((location) => choice(page, location.preview, location)),
  );
}

function goToName(page: Page): void {
  const own = [...definitions(page.grammar.view.state.doc)].map(([name, line]) => choice(page, `[${name}]`, { file: "", line }));
  openPalette("Go to a name, here or in the library", own, async (text) => {
    const found = await page.grammar.ask("symbols", { text });
    return found.definitions.map(({ grammar, name, line, comment }) => choice(page, `[${name}]`, { file: grammar, line }, comment));
  });
}

export function mountNavigation(page: Page): void {
  const { grammar, commands } = page;
  const { view } = grammar;
  const cursor = () => view.state.selection.main.from;
  mountAddress(page);
  grammar.extend(
    EditorView.domEventHandlers({
      mousedown(event) {
        const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
        if (offset === null) return false;
        view.dispatch({ selection: { anchor: offset } }); // to which Back returns
        goToDefinition(page, offset).catch(report);
        return true;
      },
    }),
  );
  commands.add(
    { id: "definition", title: "Go to definition", key: "F12", run: () => goToDefinition(page, cursor()) },
    { id: "references", title: "Find references", key: "Shift-F12", run: () => findReferences(page, cursor()) },
    { id: "rule", title: "Go to a rule, here or in the library…", key: "Mod-p", run: () => goToName(page) },
  );
  const menu = ["definition", "references", "rule", "rule.rows", "rename", "extract", "inline", "move", "format", "tokenizer", "fold.all", "unfold.all"];
  asMenuButton(part("rules-menu"), commands, menu);
}
