"""Usage: polars_peer.py PATTERN COLUMN IN.csv OUT.csv

Does the job of `espalier run` with Polars: reads a CSV file, adds the groups of
the pattern's first match in a column, and writes CSV. It prints the CPU seconds
that this took, without Python's start, the number of rows, and how many matched.
"""

import json
import sys
import time

import polars


def extract(pattern: str, column: str, source: str, target: str) -> polars.DataFrame:
    table = polars.read_csv(source, infer_schema=False)
    groups = table[column].str.extract_groups(pattern).struct.unnest()
    table.hstack(groups).write_csv(target)
    return groups


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    start = time.process_time()
    found = extract(*sys.argv[1:])
    took = time.process_time() - start
    matched = found.filter(polars.any_horizontal(polars.all().is_not_null()))
    print(json.dumps({"cpu_s": took, "rows": len(found), "matched": len(matched)}))
