// Recognizers-Text's models, with types for the results that it leaves untyped.

import suite from "@microsoft/recognizers-text-suite";
import { reference } from "./driver.js";

export interface Hit {
  start: number;
  /** The offset of the last UTF-16 unit, not the one after it. */
  end: number;
  text: string;
  typeName: string;
  resolution?: {
    value?: string | null;
    unit?: string;
    values?: { timex?: string; type?: string; value?: string; start?: string; end?: string }[];
  } | null;
}

const english = "en-us";

/** The cultures of the languages that the JavaScript port has. It has no German. */
export const cultures = new Map([
  ["en", english],
  ["es", "es-es"],
  ["fr", "fr-fr"],
]);

export const numbers = (text: string, culture = english): Hit[] => suite.recognizeNumber(text, culture);
export const currencies = (text: string, culture = english): Hit[] => suite.recognizeCurrency(text, culture);
export const dimensions = (text: string, culture = english): Hit[] => suite.recognizeDimension(text, culture);
export const dateTimes = (text: string, now = reference, culture = english): Hit[] =>
  suite.recognizeDateTime(text, culture, suite.DateTimeOptions.None, now);

/** Espalier's symbols for the units of mass. */
export const massUnits = new Map([
  ["Milligram", "mg"],
  ["Gram", "g"],
  ["Kilogram", "kg"],
  ["Ounce", "oz"],
  ["Pound", "lb"],
]);

/** It has no narrower model than that of all dimensions. */
export const weights = (text: string): Hit[] => dimensions(text).filter((hit) => massUnits.has(hit.resolution?.unit ?? ""));
