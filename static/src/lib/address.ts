// The address of a place in the editor: a grammar, a line of it, and a row.

/** All count from 1. A column counts code points. `row` is of the corpus. */
export interface Spot {
  line?: number;
  column?: number;
  row?: number;
  sample?: number;
}

const parts = ["line", "column", "row", "sample"] as const;

/** Where a spot of "units", "units@draft", "units@3" or "std/date" opens. */
export function addressOf(file: string, spot: Spot = {}): string {
  const [name, version = "draft"] = file.split("@");
  const path = name.startsWith("std/") ? `/${name}` : `/g/${name}${version === "draft" ? "" : `/v/${version}`}`;
  return path + withSpot("", spot);
}

/** A query string with another spot, and its other parameters as they were. */
export function withSpot(search: string, spot: Spot): string {
  const query = new URLSearchParams(search);
  for (const part of parts) {
    query.delete(part);
    if (spot[part]) query.set(part, String(spot[part]));
  }
  return query.size > 0 ? `?${query.toString()}` : "";
}

/** Reads a query string. What is no number from 1 is left out. */
export function spotIn(search: string): Spot {
  const query = new URLSearchParams(search);
  const given = parts.filter((part) => /^[1-9]\d{0,9}$/.test(query.get(part) ?? ""));
  return Object.fromEntries(given.map((part) => [part, Number(query.get(part))]));
}
