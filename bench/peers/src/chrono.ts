// Times chrono, in its strict mode, as it finds and resolves dates.

import { strict } from "chrono-node";
import { reference, timeSearch } from "./driver.js";

timeSearch("chrono", new Map([["date", (row: string) => strict.parse(row, reference)]]));
