// Scores, as the pages write them.

/** As much of a corpus.Score as a summary needs. */
export interface ScoreSummary {
  rows: number;
  rows_right: number;
  f1: number;
}

/** One decimal, and 100.0 only for 100. */
export function f1Text({ f1 }: ScoreSummary): string {
  return (f1 < 100 ? Math.min(f1, 99.9) : f1).toFixed(1);
}
