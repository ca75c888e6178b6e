// How a failure reaches the user: as a notice where its work shows, or else as a toast.

import { h, toast } from "./dom";
import { sentence } from "./text";

/** The error of a request that newer work replaced. */
export function cancelled(): Error {
  return new DOMException("A newer request replaced this one.", "AbortError");
}

/** Whether a request failed only because newer work replaced it. */
export function isCancelled(error: unknown): boolean {
  return error instanceof DOMException && error.name === "AbortError";
}

/** The message of anything thrown, as a sentence. */
export function messageOf(error: unknown): string {
  return sentence(error instanceof Error ? error.message : String(error));
}

/** Shows a failure as a toast, unless newer work replaced the work that failed. */
export function report(error: unknown): void {
  if (!isCancelled(error)) toast(messageOf(error), "error");
}

export function errorNotice(error: unknown): HTMLElement {
  return h("p", { class: "notice error", role: "alert" }, messageOf(error));
}
