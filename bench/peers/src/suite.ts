// Recognizers-Text's English models, with types for the results that it leaves untyped.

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

export const numbers = (text: string): Hit[] => suite.recognizeNumber(text, english);
export const currencies = (text: string): Hit[] => suite.recognizeCurrency(text, english);
export const dimensions = (text: string): Hit[] => suite.recognizeDimension(text, english);
export const dateTimes = (text: string, now = reference): Hit[] =>
  suite.recognizeDateTime(text, english, suite.DateTimeOptions.None, now);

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
