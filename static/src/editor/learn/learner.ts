// Learning on the server, and the learned grammar until it is accepted.

import { Emitter } from "../../lib/emitter";
import { isCancelled, messageOf } from "../../lib/errors";
import type { Learned, Merged } from "../../lib/messages";
import type { Page } from "../page";
import { hunksBetween } from "../sync/difference";

export class Learner extends Emitter<{ change: void; learned: void }> {
  /** The share of the work that is done, or null while none is under way. */
  progress: number | null = null;
  result: Learned | null = null;
  /** The result is not in the grammar yet. */
  pending = false;
  problem = "";
  private again = false;

  constructor(private readonly page: Page) {
    super();
  }

  /** A call during a run is served after it, or else quick marking would never let one finish. */
  async learn(): Promise<void> {
    this.again = true;
    if (this.progress !== null) return;
    while (this.again) {
      this.again = false;
      this.set({ progress: 0, problem: "" });
      await this.run().catch((error) => isCancelled(error) || this.set({ problem: messageOf(error) }));
    }
    this.set({ progress: null });
  }

  cancel(): void {
    this.again = false;
    this.page.socket.cancel("learn");
    this.page.socket.cancel("first merge");
  }

  forget(): void {
    this.cancel();
    this.set({ result: null, pending: false, problem: "" });
  }

  merge({ source }: Learned, key = "merge"): Promise<Merged> {
    return this.page.socket.request("merge", { learned: source }, { key });
  }

  /** Makes the change as one step to undo, unless the grammar is no longer the one that it was made for. */
  accept(learned: Learned, { revision, source }: Merged): boolean {
    const { grammar } = this.page;
    if (revision !== grammar.revisions.current) return false;
    const edits = hunksBetween(grammar.source, source).map(({ from, before, after }) => ({ from, to: from + before.join("").length, insert: after.join("") }));
    grammar.apply(edits, false);
    if (grammar.source !== source) throw new Error("The grammar could not take the learned lines.");
    this.set({ pending: learned !== this.result });
    return true;
  }

  private async run(): Promise<void> {
    const result = await this.page.socket.request("learn", {}, { progress: (done, total) => this.set({ progress: done / total }) });
    const merged = await this.merge(result, "first merge").catch((error) => {
      if (isCancelled(error)) throw error;
      return null; // the review tells why
    });
    this.set({ result, pending: !merged || merged.listing.added + merged.listing.removed > 0 });
    if (merged?.first && !merged.problem) this.accept(result, merged);
    this.emit("learned", undefined);
  }

  private set(state: Partial<Pick<Learner, "progress" | "result" | "pending" | "problem">>): void {
    Object.assign(this, state);
    this.emit("change", undefined);
  }
}
