// What the drivers share: their arguments, their input and their clock.

import { readFileSync } from "node:fs";

/** The day against which the peers resolve dates such as "last May". */
export const reference = new Date(2020, 0, 1);

export function usage(form: string): never {
  console.error(`usage: ${form}`);
  process.exit(2);
}

/** Reads a file in UTF-8, or failing that in Latin-1. */
export function readText(path: string): string {
  const bytes = readFileSync(path);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return bytes.toString("latin1");
  }
}

/** Runs work, and returns its result and the CPU seconds that it took. */
export function timed<T>(work: () => T): [T, number] {
  const mark = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(mark);
  return [result, (user + system) / 1e6];
}

/** Times the task that the arguments name on each line of a file, and prints one line of JSON. */
export function timeSearch(peer: string, tasks: Map<string, (row: string) => unknown[]>): void {
  const [name, path, ...extra] = process.argv.slice(2);
  const find = tasks.get(name);
  if (!find || !path || extra.length > 0) usage(`${[...tasks.keys()].join("|")} TEXTS.txt`);
  const rows = readText(path).split("\n").filter(Boolean);
  // The peers build their models on first use, which is no part of a search.
  for (const row of rows.slice(0, 20)) find(row);
  const [matches, seconds] = timed(() => rows.reduce((sum, row) => sum + find(row).length, 0));
  const bytes = rows.reduce((sum, row) => sum + Buffer.byteLength(row), 0);
  console.log(JSON.stringify({ peer, parse_s: seconds, rows: rows.length, bytes, matches }));
}
