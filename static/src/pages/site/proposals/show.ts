// The page of one proposal: what it changes, the comments, and merging it.

import { problemLine } from "../../../dialogs/form";
import { api, ApiError } from "../../../lib/api";
import { fill, h } from "../../../lib/dom";
import { errorNotice, isCancelled } from "../../../lib/errors";
import { askBeforeLeaving, keepOnReload, reload } from "../../../lib/unsent";
import { pending } from "../../../widgets/status";
import { type Choices, Conflicts } from "./conflicts";
import { resultsSection, textSection, titled } from "./effects";
import { Threads } from "./threads";
import type { Proposal, Results } from "./types";

export async function mountProposal(root: HTMLElement): Promise<void> {
  const { name = "", number } = root.dataset;
  const route = `/grammars/${name}/proposals/${number}`;
  const merge = document.querySelector<HTMLButtonElement>("#merge");
  const problem = problemLine();
  const [clashes, text, results] = ["conflicts", "text", "results"].map((id) => h("section", { id }));
  const refresh = () => {
    if (!merge) return;
    merge.disabled = !conflicts.resolutions;
    merge.textContent = merge.disabled ? "Resolve the conflicts to merge" : "Merge into the draft";
  };
  let proposal = await api<Proposal>(`GET ${route}`);
  const kept = keepOnReload("choices", (): Choices => choices); // A closed proposal may be reopened.
  const choices = kept && proposal.state !== "merged" ? kept : { texts: new Map<string, string>(), typed: false };
  const conflicts = new Conflicts(choices, merge !== null, refresh);
  const threads = new Threads(route, proposal.comments, "writable" in root.dataset);
  askBeforeLeaving(() => threads.unsent.length > 0 || choices.typed);
  fill(root, problem.element, clashes, text, results, h("section", { id: "discussion" }, ...titled("Discussion", null, threads.discussion)));

  let running = new AbortController();
  async function draw(): Promise<void> {
    running.abort();
    running = new AbortController();
    fill(clashes, ...conflicts.section(proposal.conflicts));
    fill(text, ...textSection(proposal.text, threads));
    fill(results, pending("Running the samples, examples and corpora with and without the change…"));
    threads.draw();
    refresh();
    try {
      fill(results, ...resultsSection(name, await api<Results>(`GET ${route}/results`, undefined, { signal: running.signal }), threads));
      threads.draw();
    } catch (error) {
      if (!isCancelled(error)) fill(results, errorNotice(error));
    }
  }

  async function mergeIt(): Promise<void> {
    try {
      await api(`POST ${route}/merge`, { revision: proposal.revision, resolutions: conflicts.resolutions });
      reload();
    } catch (error) {
      if (!(error instanceof ApiError) || ![409, 412].includes(error.status)) throw error;
      proposal = await api<Proposal>(`GET ${route}`);
      if (proposal.state !== "open") return reload();
      void draw();
      throw error.status === 412 ? new Error("Its author has changed the proposal. Nothing is merged yet: read it again below.") : error;
    }
  }

  merge?.addEventListener("click", () => void problem.watch(mergeIt));
  await draw();
}
