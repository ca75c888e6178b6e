// Whether all is saved, and the line at the foot of the page.

import { count, fill, plural, toast } from "../../lib/dom";
import { icon } from "../shell/icons";
import { type Page, part, sentence } from "../shell/page";
import type { SharedText } from "./shared-text";

const patience = 20_000;

/** Shows the state of saving. Returns a function that waits until all is saved. */
export function mountSaving({ socket, config, commands }: Page, texts: SharedText[]): () => Promise<void> {
  const label = part("saving");
  const allSaved = () => texts.every((text) => text.saved);
  const failure = () => texts.find((text) => text.error && !text.saved)?.error;
  let denied = false;
  let lost = false;

  function state(): [string, string] {
    if (!texts.every((text) => text.ready)) {
      if (!lost) return ["connecting", "Connecting…"];
      if (denied && !allSaved()) return ["failed", "Not saved"];
      return ["offline", allSaved() ? "Offline" : "Offline · edits are kept in this browser"];
    }
    if (!config.canEdit) return ["live", ""];
    if (failure()) return ["failed", "Not saved"];
    return allSaved() ? ["saved", "Saved"] : ["saving", "Saving…"];
  }

  function draw(): void {
    const [name, text] = state();
    if (label.dataset.state === name && label.textContent === text) return;
    label.dataset.state = name;
    fill(label, name === "saved" && icon("check"), (name === "failed" || name === "offline") && icon("alert"), text);
  }

  for (const text of texts) text.on("status", draw);
  socket.on("close", () => ((lost = true), draw()));
  socket.on("denied", (why) => ((denied = why !== ""), draw()));
  socket.on("outdated", () => (denied = true));
  socket.on("problem", ({ error }) => toast(sentence(error), "error"));
  draw();

  async function whenSaved(): Promise<void> {
    for (const until = Date.now() + patience; !allSaved(); await new Promise((resolve) => setTimeout(resolve, 20))) {
      if (failure() || !socket.open || Date.now() > until) throw new Error("The latest edits are not saved yet.");
    }
  }
  const save = async () => (await whenSaved(), toast("Saved. Edits are saved as you type."));
  commands.add({ id: "save", title: "Save now", key: "Mod-s", when: () => config.canEdit, run: save });
  return whenSaved;
}

export function mountFooter({ grammar, results, socket }: Page): void {
  const set = (id: string, text: string, kind = "") => {
    const element = part(id);
    if (element.textContent !== text || element.className !== kind)
      Object.assign(element, { textContent: text, className: kind, hidden: text === "" });
  };
  const duration = (ms: number) => (ms < 1000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);
  grammar.on("update", ({ state, selectionSet, docChanged }) => {
    const { head } = state.selection.main;
    const line = state.doc.lineAt(head);
    if (selectionSet || docChanged)
      set("foot-cursor", `Line ${count(line.number)}, column ${[...state.sliceDoc(line.from, head)].length + 1}`);
  });
  grammar.on("compiled", ({ errors, warnings, milliseconds, ok, failure }) => {
    const problems = [errors > 0 && plural(errors, "error"), warnings > 0 && plural(warnings, "warning")]
      .filter(Boolean)
      .join(", ");
    if (failure) set("foot-problems", "Cannot fetch an import", "error");
    else set("foot-problems", problems || "No problems", errors > 0 ? "error" : warnings > 0 ? "warning" : "");
    set("foot-compiled", ok ? `Compiled in ${duration(milliseconds)}` : "");
  });
  socket.on("examples", ({ results: examples }) => {
    const passed = examples.filter(({ failure }) => !failure).length;
    set(
      "foot-examples",
      examples.length > 0 ? `${count(passed)} of ${plural(examples.length, "example")} passing` : "",
      passed < examples.length ? "error" : "",
    );
  });
  results.on("stats", (stats) => {
    if (!stats?.total) set("foot-rows", "");
    else if (stats.done === stats.total && stats.settled)
      set("foot-rows", `${plural(stats.total, "row")} in ${duration(1000 * stats.seconds)}`);
    else set("foot-rows", `${count(stats.done)} of ${plural(stats.total, "row")}…`);
  });
}
