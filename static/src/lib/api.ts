// The one way to call the server over HTTP.

import { cancelled } from "./errors";
import type { Diagnostic } from "./messages";

/** A refusal by the server, or with the status 0 a failure to reach it. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly diagnostics: Diagnostic[] = [],
  ) {
    super(message);
  }
}

interface Options {
  /** The path starts at the site's root, and not at /api/v1. */
  root?: boolean;
  headers?: Record<string, string>;
  /** Aborting rejects with an error for which `isCancelled` holds. */
  signal?: AbortSignal;
  /** Gets the share of the body that has been sent, from 0 to 1. */
  progress?: (share: number) => void;
}

/** Keeps an integer that a JavaScript number would round, as something that JSON.stringify writes whole. */
function keepDigits(_key: string, value: unknown, context?: { source: string }): unknown {
  const rounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return rounded ? (JSON as JSON & { rawJSON(text?: string): unknown }).rawJSON(context?.source) : value;
}

/**
 * Calls a route such as "GET /grammars". A Blob is sent as it is, and any other body as JSON.
 * An answer in JSON is parsed, and any other is returned as text.
 */
export async function api<T = void>(route: string, body?: unknown, options: Options = {}): Promise<T> {
  const { root, headers = {}, signal, progress } = options;
  const [method, path] = route.split(" ");
  const json = body !== undefined && !(body instanceof Blob);
  const request = new XMLHttpRequest(); // fetch cannot report an upload's progress
  request.open(method, root ? path : `/api/v1${path}`);
  if (json) request.setRequestHeader("Content-Type", "application/json");
  for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
  if (progress) request.upload.onprogress = ({ loaded, total }) => progress(loaded / total);
  signal?.addEventListener("abort", () => request.abort());
  if (!signal?.aborted) {
    request.send(json ? JSON.stringify(body) : body);
    await new Promise((resolve) => request.addEventListener("loadend", resolve));
  }
  if (signal?.aborted) throw cancelled();

  const { status, responseText: text } = request;
  if (status === 0) throw new ApiError("the server cannot be reached", 0);
  const isJSON = text !== "" && request.getResponseHeader("Content-Type")?.startsWith("application/json");
  const answer: unknown = isJSON ? JSON.parse(text, keepDigits) : text;
  if (status < 300) return answer as T;
  const refusal = answer as { error?: string; diagnostics?: Diagnostic[] };
  throw new ApiError(refusal.error ?? `the server answered ${status}`, status, refusal.diagnostics);
}

/** A query string of the parameters that have a value. */
export function query(parameters: Record<string, string | false | undefined>): string {
  const given = Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return given.length ? `?${new URLSearchParams(given).toString()}` : "";
}

export interface Me {
  name: string;
  team: boolean;
}
