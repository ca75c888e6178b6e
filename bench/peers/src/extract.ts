// Runs a peer for bench/accuracy, and gives its results the shape of Espalier's.
// It reads a JSON list of rows on standard input, and writes a list of matches for each.
// Where a peer's result can be read in several ways, the one that scores best is taken.

import { readFileSync } from "node:fs";
import { casual, de, es, fr, type Component, type ParsedComponents } from "chrono-node";
import { reference, usage } from "./driver.js";
import { cultures, currencies, dateTimes, dimensions, massUnits, numbers, weights, type Hit } from "./suite.js";

interface Match {
  start: number;
  end: number;
  value: unknown;
}

/** Makes a match, with its UTF-16 offsets as code points. */
function match(text: string, start: number, end: number, value: unknown): Match {
  return { start: [...text.slice(0, start)].length, end: [...text.slice(0, end)].length, value };
}

/** Keeps the hits that have a number: a bare unit is no wrong answer. */
function amounts(find: (text: string) => Hit[]): (text: string) => Match[] {
  return (text) =>
    find(text).flatMap(({ start, end, resolution }) => {
      const value = Number.parseFloat(resolution?.value ?? "");
      return Number.isFinite(value) ? match(text, start, end + 1, { value, unit: massUnits.get(resolution?.unit ?? "") }) : [];
    });
}

/** Writes 1½oz as 1 1/2 oz, since the peer reads only the latter. */
const spellFractions = (text: string) =>
  text.replace(/ ?([¼-¾⅐-⅞])[ -]?/g, (_, glyph: string) => ` ${glyph.normalize("NFKC").replace("⁄", "/")} `);

/** The year, month or day of a TIMEX value. */
const plainDate = (timex: string | undefined) => /^\d{4}(-\d\d){0,2}(?=$|T)/.exec(timex ?? "")?.[0];

const ownTimex = (hit: Hit | undefined) => hit?.resolution?.values?.[0]?.timex;

/** The peer finds "late May 1942" but gives it no value, so it is asked again without the first words. */
const timexOf = (hit: Hit) => ownTimex(hit) ?? ownTimex(dateTimes(hit.text.replace(/^.*\b(early|mid|late|of|in)\b\W*/, ""))[0]);

/** A date counts only if its year is written, in figures or words: the others depend on the reference day. */
const isWritten = (date: string | undefined, text: string) =>
  date !== undefined && (text.includes(date.slice(0, 4)) || /\b(thousand|hundred|\w+teen)\b/i.test(text));

function recognizersDates(text: string): Match[] {
  return dateTimes(text).flatMap((hit) => {
    const timex = timexOf(hit);
    const ends = timex?.startsWith("(") ? timex.slice(1).split(",", 2) : [timex];
    const [start, end] = ends.map(plainDate).map((date) => (isWritten(date, hit.text) ? date : undefined));
    return (start ?? end) ? match(text, hit.start, hit.end + 1, ends.length === 1 ? start : { start, end }) : [];
  });
}

const isoDate = (parts: ParsedComponents, names: Component[]) =>
  names.map((name) => String(parts.get(name)).padStart(2, "0")).join("-");

function chronoDate(parts: ParsedComponents | null | undefined, text: string): string | undefined {
  if (!parts) return undefined;
  const known = (["year", "month", "day"] as const).filter((part) => part === "year" || parts.isCertain(part));
  const date = isoDate(parts, known);
  return isWritten(date, text) ? date : undefined;
}

/** Casual mode, since the strict one finds no "May 1941". */
function chronoDates(text: string): Match[] {
  return casual.parse(text, reference).flatMap((hit) => {
    const [start, end] = [chronoDate(hit.start, hit.text), chronoDate(hit.end, hit.text)];
    return (start ?? end) ? match(text, hit.index, hit.index + hit.text.length, hit.end ? { start, end } : start) : [];
  });
}

const language = process.argv[4] ?? "";
const culture = cultures.get(language);
const chrono = new Map([
  ["en", casual],
  ["de", de.casual],
  ["es", es.casual],
  ["fr", fr.casual],
]).get(language);

const dayBefore = (day: string) => new Date(Date.parse(day) - 86_400_000).toISOString().slice(0, 10);
const isDay = (text: string | undefined): text is string => text !== undefined && !Number.isNaN(Date.parse(text));

/** Takes the last reading, which is the future one. A period includes its end, and kinds that are never labelled are dropped. */
function recognizersTimes(text: string, now: Date): Match[] {
  return dateTimes(text, now, culture).flatMap((hit) => {
    const { type = "", value, start, end } = hit.resolution?.values?.at(-1) ?? {};
    const period = type === "daterange" && isDay(start) && isDay(end) ? { start, end: dayBefore(end) } : undefined;
    const point = ["date", "time", "datetime"].includes(type) && /^\d/.test(value ?? "") ? value?.replace(" ", "T") : undefined;
    return (period ?? point) ? match(text, hit.start, hit.end + 1, period ?? point) : [];
  });
}

function recognizersDurations(text: string, now: Date): Match[] {
  return dateTimes(text, now, culture).flatMap((hit) => {
    const { type, value } = hit.resolution?.values?.[0] ?? {};
    return type === "duration" ? match(text, hit.start, hit.end + 1, { seconds: Number(value) }) : [];
  });
}

/** Writes as much of a time as the text states. */
function chronoTime(parts: ParsedComponents): string {
  if (parts.isCertain("hour")) {
    const clock = isoDate(parts, ["hour", "minute", "second"]).replaceAll("-", ":");
    return `${isoDate(parts, ["year", "month", "day"])}T${clock}`;
  }
  const precision = parts.isCertain("day") || parts.isCertain("weekday") ? 3 : parts.isCertain("month") ? 2 : 1;
  return isoDate(parts, (["year", "month", "day"] as const).slice(0, precision));
}

/** Prefers the future, as Duckling's labels do, unless the text says "last". */
function chronoTimes(text: string, now: Date): Match[] {
  const forwardDate = !/\b(last|letzte|vergangene|derni|passé|pasad)/i.test(text);
  return (chrono?.parse(text, now, { forwardDate }) ?? []).map(({ start, end, index, text: found }) =>
    match(text, index, index + found.length, end ? { start: chronoTime(start), end: chronoTime(end) } : chronoTime(start)),
  );
}

const tasks = new Map<string, (text: string, now: Date) => Match[]>([
  ["recognizers number", amounts((text) => numbers(text, culture))],
  ["recognizers money", amounts((text) => currencies(text, culture))],
  ["recognizers measure", amounts((text) => dimensions(text, culture))],
  ["recognizers weight", amounts(weights)],
  ["respelled weight", (text) => amounts(weights)(spellFractions(text))],
  ["recognizers date", recognizersDates],
  ["chrono date", chronoDates],
  ["recognizers time", recognizersTimes],
  ["chrono time", chronoTimes],
  ["recognizers duration", recognizersDurations],
]);

/** The exit status that tells bench/accuracy that the peer does not have the language. */
const lacksLanguage = 4;

const find = tasks.get(process.argv.slice(2, 4).join(" ")) ?? usage(`(${[...tasks.keys()].join(" | ")}) LANGUAGE`);
if (!(process.argv[2] === "chrono" ? chrono : culture)) process.exit(lacksLanguage);
const rows = JSON.parse(readFileSync(0, "utf8")) as { text: string; now: string }[];
console.log(JSON.stringify(rows.map(({ text, now }) => find(text, new Date(now)))));
