// Saves changes to labels in order, and takes them back.

import type { Facts, Label, LabelRequest } from "../../lib/messages";
import type { Socket } from "../sync/socket";
import type { Results } from "./results";

export type Change = Omit<LabelRequest, "index" | "revision" | "corpus">;

/** The label that a row had before a change. */
interface Step {
  index: number;
  label: Label | undefined;
}

export class Labeller {
  private sent = 0;
  private steps: { undo: Step[]; redo: Step[] } = { undo: [], redo: [] };
  /** The last piece of work, which an undo must wait for. */
  private saving: Promise<unknown> = Promise.resolve();

  constructor(private readonly page: { facts: Facts; socket: Socket; results: Results }) {
    let corpus = page.facts.corpus?.id;
    page.socket.on("facts", (facts) => {
      if (facts.corpus?.id !== corpus) this.steps = { undo: [], redo: [] }; // its rows have other indexes
      corpus = facts.corpus?.id;
    });
  }

  /** Makes changes to a row's label as one step. `revision` and `corpus` are those in which the user saw the row. */
  change(index: number, revision: number, changes: Change[], corpus = this.page.facts.corpus?.id): Promise<void> {
    return this.inTurn(async () => {
      for (const [i, change] of changes.entries()) {
        const label = await this.send({ index, revision, corpus, ...change });
        if (i === 0) this.steps = { undo: [...this.steps.undo, { index, label }], redo: [] };
      }
    });
  }

  /** Resolves with the index of the row whose label it put back. */
  step(way: "undo" | "redo"): Promise<number | undefined> {
    return this.inTurn(async () => {
      const step = this.steps[way].at(-1);
      if (!step) return undefined;
      const label = await this.send({ ...step, revision: 0, corpus: this.page.facts.corpus?.id, action: "set" });
      this.steps[way].pop();
      this.steps[way === "undo" ? "redo" : "undo"].push({ index: step.index, label });
      return step.index;
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.saving.then(work);
    this.saving = done.catch(() => undefined); // its own caller reports it
    return done;
  }

  private async send(request: LabelRequest): Promise<Label | undefined> {
    return (await this.page.socket.request("label", request, { key: `label ${++this.sent}` })).before;
  }
}
