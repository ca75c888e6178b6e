// Shows whether the edits are saved, and what a merge did to them.

import { fill, toast } from "../../lib/dom";
import { report } from "../../lib/errors";
import { count } from "../../lib/text";
import { icon } from "../../widgets/icons";
import { type Page, part } from "../page";
import type { SharedText } from "../sync/shared-text";

const patience = 20_000;

/** Shows the state of saving. Returns a function that waits until every edit is saved. */
export function mountSaving({ socket, config, commands, samples }: Page, texts: SharedText[]): () => Promise<void> {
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

  for (const text of texts) {
    text.on("status", draw);
    text.on("clash", (words) => toast(`Somebody else changed the same text. Both versions are kept: “${words.slice(0, 80)}”.`, "error"));
  }
  samples.on("full", (limit) => toast(`A grammar holds at most ${count(limit)} samples. Load more rows as a corpus.`, "error"));
  samples.on("restored", () => toast("Somebody deleted the sample that you are editing, so it was put back."));
  socket.on("close", () => {
    lost = true;
    draw();
  });
  socket.on("denied", (why) => {
    denied = why !== "";
    draw();
  });
  socket.on("outdated", () => (denied = true));
  socket.on("problem", ({ error }) => report(error));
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
