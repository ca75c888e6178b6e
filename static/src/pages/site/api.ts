// Calls to the server's API, and the shapes of its answers.

export type Role = "none" | "viewer" | "editor" | "owner";

export interface Diagnostic {
  severity: "error" | "warning";
  file: string;
  line: number;
  column: number;
  message: string;
}

/** A refusal. Its message is the server's, fit to show. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
    readonly diagnostics: Diagnostic[] = [],
  ) {
    super(message.charAt(0).toUpperCase() + message.slice(1));
  }
}

interface Extra {
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

/** Keeps an integer that a JavaScript number would round, as something that JSON.stringify writes whole. */
function keepDigits(_key: string, value: unknown, context?: { source: string }): unknown {
  const rounded = Number.isInteger(value) && !Number.isSafeInteger(value);
  return rounded ? (JSON as JSON & { rawJSON(text?: string): unknown }).rawJSON(context?.source) : value;
}

/** Calls a route such as "GET /grammars". A Blob is sent as it is, any other body as JSON. */
export async function api<T = void>(route: string, body?: unknown, extra: Extra = {}): Promise<T> {
  const [method, path] = route.split(" ");
  const json = body !== undefined && !(body instanceof Blob);
  const response = await fetch(`/api/v1${path}`, {
    method,
    body: json ? JSON.stringify(body) : body,
    headers: { ...(json && { "Content-Type": "application/json" }), ...extra.headers },
    signal: extra.signal,
  }).catch((error: unknown) => {
    throw extra.signal?.aborted ? error : new ApiError("the server cannot be reached", 0);
  });
  if (response.status === 204) return undefined as T;
  if (response.ok) return JSON.parse(await response.text(), keepDigits) as T;
  const refusal = (await response.json().catch(() => ({}))) as { error?: string; diagnostics?: Diagnostic[] };
  throw new ApiError(refusal.error ?? `the server answered ${response.status}`, response.status, refusal.diagnostics);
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
