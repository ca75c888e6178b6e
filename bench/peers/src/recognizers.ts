// Times Recognizers-Text as it finds and resolves weights or dates.

import { timeSearch } from "./driver.js";
import { dateTimes, weights } from "./suite.js";

const dates = (row: string) => dateTimes(row).filter((hit) => /\.date(range)?$/.test(hit.typeName));

timeSearch("recognizers-text", new Map([["weight", weights], ["date", dates]]));
