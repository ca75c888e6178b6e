// Renaming and the refactorings. Each shows its changes, in all grammars, before it makes them.

import type { Text } from "@codemirror/state";
import { checkbox, field, nameHint, nameInput, problemLine } from "../../dialogs/form";
import { fill, h, openDialog, toast } from "../../lib/dom";
import type { DraftChange, Hunk, Plan, Refactored, RefactorRequest } from "../../lib/messages";
import { plural } from "../../lib/text";
import { badge, pending } from "../../widgets/status";
import type { Page } from "../page";
import { codeBlock } from "./code-block";
import "./refactor.css";

/** A plan is asked for once typing pauses for this long. */
const pause = 250;

interface Refactoring {
  action: RefactorRequest["action"];
  title: string;
  submit: string;
  /** The field for the new name, if it takes one. */
  name?: { label: string; input: HTMLInputElement; hint?: string };
}

/** An answer, with the name and the text that it is for. */
type Answer = Refactored & { name: string; doc: Text };

function hunkOf({ line, before, after }: Hunk): HTMLElement {
  const side = (tag: "del" | "ins", code: string) => code !== "" && h(tag, null, codeBlock(code, false));
  return h("div", { class: "hunk" }, h("span", { class: "muted" }, line), h("div", null, side("del", before), side("ins", after)));
}

function changeOf({ grammar, new: created, hunks, more }: DraftChange): HTMLElement {
  return h(
    "section",
    null,
    h("h3", null, grammar, created && badge("ok", "new")),
    ...hunks.map(hunkOf),
    more > 0 && h("p", { class: "muted" }, `And ${plural(more, "more place")}.`),
  );
}

function describe({ changes, notes, risks }: Plan): HTMLElement[] {
  if (changes.length === 0) return [];
  return [
    h("div", { class: "plan-changes", tabindex: 0, role: "group", "aria-label": "The changes" }, ...changes.toSorted((a, b) => Number(b.new) - Number(a.new)).map(changeOf)),
    h("ul", { class: "plan-notes muted" }, ...notes.map((note) => h("li", null, note))),
    ...risks.map((risk) => h("p", { class: "notice warning" }, risk)),
  ];
}

/** One dialog, from the first plan until the changes are made. */
class Preview {
  private readonly shown = h("div", { class: "stack plan", "aria-live": "polite" });
  private readonly problem = problemLine();
  private readonly accept = checkbox("Go ahead, although this may break what is listed above");
  private readonly button = h("button", { class: "btn primary" });
  private readonly dialog: HTMLDialogElement;
  private range: { from: number; to: number };
  private seen: Answer | null = null;
  private timer = 0;

  constructor(
    private readonly page: Page,
    private readonly what: Refactoring,
  ) {
    const { grammar, socket } = page;
    const { name } = what;
    const { from, to } = grammar.view.state.selection.main;
    this.range = { from, to };
    const cancel = h("button", { class: "btn", type: "button", onclick: () => this.dialog.close() }, "Cancel");
    const body = h("div", { class: "stack" }, name && field(name.label, name.input, name.hint), this.shown, this.accept.element, this.problem.element);
    const form = h("form", { onsubmit: (event) => (event.preventDefault(), void this.submit()) }, body, h("footer", null, cancel, this.button));
    this.dialog = openDialog(what.title, form);
    this.dialog.classList.add("refactor");
    const stopFollowing = grammar.on("update", ({ changes }) => {
      const start = changes.mapPos(this.range.from, 1);
      this.range = { from: start, to: Math.max(start, changes.mapPos(this.range.to, -1)) };
    });
    this.dialog.addEventListener("close", () => {
      clearTimeout(this.timer);
      socket.cancel("refactor");
      stopFollowing();
      grammar.view.focus();
    });
    name?.input.addEventListener("input", () => {
      this.shown.classList.add("outdated");
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => void this.load(), pause);
    });
    this.draw(null);
    if (name) return;
    this.button.focus();
    void this.load();
  }

  private get name(): string {
    return this.what.name?.input.value.trim() ?? "";
  }

  private async ask(confirm?: string): Promise<Answer> {
    const { name } = this;
    const { doc } = this.page.grammar.view.state;
    return { ...(await this.page.socket.request("refactor", { action: this.what.action, ...this.range, name, confirm })), name, doc };
  }

  private draw(answer: Answer | null): void {
    this.seen = answer;
    const { changes = [], risks = [] } = answer?.plan ?? {};
    fill(this.shown, ...(answer ? describe(answer.plan) : []));
    this.shown.classList.remove("outdated");
    this.accept.element.hidden = risks.length === 0;
    Object.assign(this.accept.input, { required: risks.length > 0, checked: false });
    this.button.textContent = this.what.submit + (changes.length > 1 && this.what.action === "rename" ? ` in ${plural(changes.length, "grammar")}` : "");
  }

  private load(): Promise<void> {
    clearTimeout(this.timer);
    this.draw(null);
    return this.problem.watch(async () => {
      if (this.what.name && this.name === "") return this.page.socket.cancel("refactor");
      const waiting = pending("Working out the changes…");
      fill(this.shown, waiting);
      this.draw(await this.ask().finally(() => waiting.remove()));
    });
  }

  /** Makes the changes that are in view. If there are none yet, or they are no longer the ones to make, it shows those. */
  private async submit(): Promise<void> {
    const { seen } = this;
    if (seen?.name !== this.name) return this.load();
    this.button.disabled = true;
    await this.problem.watch(async () => {
      const { plan } = seen;
      const now = await (plan.changes.length > 0 && seen.edits.length === 0 ? this.makeThere(plan) : this.makeHere(seen));
      if (now.made) return this.dialog.close();
      this.draw(now);
      throw new Error("The grammars have changed meanwhile, so nothing was done. Look at the changes again.");
    });
    this.button.disabled = false;
  }

  private async makeHere(seen: Answer): Promise<Answer> {
    const { grammar } = this.page;
    let now = seen;
    for (let attempt = 0; attempt < 5 && now.doc !== grammar.view.state.doc; attempt++) now = await this.ask();
    const made = now.doc === grammar.view.state.doc && now.plan.digest === seen.plan.digest;
    if (made) grammar.apply(now.edits, false);
    return { ...now, made };
  }

  private async makeThere({ digest, changes }: Plan): Promise<Answer> {
    await this.page.whenSaved();
    const now = await this.ask(digest);
    if (now.made) toast(`Changed ${changes.map(({ grammar }) => grammar).join(", ")}. History has the earlier texts.`);
    return now;
  }
}

function ruleNameInput(value: string): HTMLInputElement {
  const input = h("input", { value, required: true, autofocus: true, autocomplete: "off", spellcheck: "false", class: "mono" });
  input.addEventListener("focus", () => input.select(), { once: true });
  return input;
}

export function mountRefactorings(page: Page): void {
  const { grammar, commands, config } = page;
  const when = () => config.canEdit;
  const open = (what: Refactoring) => new Preview(page, what);

  async function rename(): Promise<void> {
    const { name } = await grammar.ask("prepare-rename", { offset: grammar.view.state.selection.main.from });
    open({ action: "rename", title: `Rename ${name}`, submit: "Rename", name: { label: "New name", input: ruleNameInput(name) } });
  }

  function extract(): void {
    if (grammar.view.state.selection.main.empty) return toast("Select the part of a pattern that is to become a rule.");
    open({ action: "extract", title: "Extract a rule", submit: "Extract", name: { label: "Name of the new rule", input: ruleNameInput("") } });
  }

  function move(): void {
    const name = { label: "Name of the new grammar", input: nameInput(""), hint: `${nameHint} It is shared with the same people as this one.` };
    open({ action: "move", title: "Move the selected rules to a grammar of their own", submit: "Move", name });
  }

  commands.add(
    { id: "rename", title: "Rename the name at the cursor…", key: "F2", when, run: rename },
    { id: "extract", title: "Extract the selection as a rule…", key: "Shift-Alt-e", when, run: extract },
    { id: "inline", title: "Inline the rule at the cursor…", key: "Shift-Alt-i", when, run: () => open({ action: "inline", title: "Inline a rule", submit: "Inline" }) },
    { id: "move", title: "Move the selected rules to a new grammar…", key: "Shift-Alt-m", when, run: move },
  );
}
