"""Usage: extract.py [ROWS [TURNS]]

Sets `grammar.extract` on a million titles against `espalier run` from CSV to CSV, and against the
`str.extract` of pandas and Polars. It needs the espalier package, pandas, Polars and pyarrow.
Each call of `extract` starts a process and compiles the grammar, as each run does.
"""

import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import pandas as pd
import polars as pl

import espalier
from espalier._workers import PROGRAM

# The grammar is about the cheapest that is of use, which is the hardest case for the bridge.
GRAMMAR = """\
@mode search
[Weight] = [Value][Unit] => {value: Value, unit: Unit}
[Value]  = [Decimal] @if(Decimal > 0)
[Unit]   = kg | kilo | kilos => "kg"
         | lb | lbs => "lb"
         | g => "g"
"""
PATTERN = r"(?i)(?P<value>\d+(?:\.\d+)?) ?(?P<unit>kg|kilos?|lbs?|g)\b"  # finds the same, but names no unit
TITLES = [
    "Basmati rice {} kg",
    "Flour, fine, {}lbs / 7kg",
    "Café moulu wt:{}g",
    "Steel bolt M{}",
    'Tray "Deluxe" {} kilos',
]


def cpu_time() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def measure(job: Callable[[], object]) -> tuple[float, float]:
    """Returns the elapsed and the CPU seconds."""
    start, cpu = time.perf_counter(), cpu_time()
    job()
    elapsed = time.perf_counter() - start
    espalier.close()  # a child's time counts once it has ended
    return elapsed, cpu_time() - cpu


def main(rows: int = 1_000_000, turns: int = 5) -> None:
    rng = random.Random(1)
    titles = [rng.choice(TITLES).format(rng.randint(1, 5000) / 10) for _ in range(rows)]
    in_pandas, in_polars = pd.Series(titles), pl.Series("title", titles)
    in_polars.to_frame().write_csv("titles.csv")
    Path("weight.esp").write_text(GRAMMAR)

    def run() -> None:
        with open("out.csv", "wb") as out:  # not -o, which waits for the disk
            subprocess.run([PROGRAM, "run", "weight.esp", "titles.csv", "-q", "-f", "csv"], stdout=out, check=True)

    grammar = espalier.load("weight.esp")
    jobs: dict[str, Callable[[], object]] = {
        "`espalier run`, CSV to CSV": run,
        "`extract`, pandas": lambda: grammar.extract(in_pandas),
        "`extract`, Polars": lambda: grammar.extract(in_polars),
        "pandas' `str.extract`": lambda: in_pandas.str.extract(PATTERN).astype({"value": float}),
        "Polars' `str.extract_groups`": lambda: (
            in_polars.str.extract_groups(PATTERN).struct.unnest().cast({"value": pl.Float64})
        ),
    }
    theirs = in_polars.str.extract(PATTERN).cast(pl.Float64)
    if not grammar.extract(in_polars)["value"].equals(theirs):
        sys.exit("the grammar and the pattern find different values")
    espalier.close()

    times = [[measure(job) for job in jobs.values()] for _ in range(turns)]  # a machine's speed drifts
    print(f"{rows:,} titles, {os.cpu_count()} cores, medians of {turns} turns\n")
    print("| Job | Elapsed | Times `run` | CPU | Times `run` |\n|---|---|---|---|---|")
    for i, name in enumerate(jobs):
        seconds = [median(turn[i][clock] for turn in times) for clock in (0, 1)]
        ratios = [median(turn[i][clock] / turn[0][clock] for turn in times) for clock in (0, 1)]
        print(f"| {name} | {seconds[0]:.2f} s | {ratios[0]:.2f} | {seconds[1]:.2f} s | {ratios[1]:.2f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(*map(int, sys.argv[1:]))
