#!/usr/bin/env python3
"""Check `espalier spark` on a real master and two workers, started on loopback.

    python bench/spark/check.py ESPALIER [--rows 1000000]

Run it on Linux, with a Python that has pyspark, pyarrow and pandas, and with Java on the PATH. It
takes some minutes of two cores. After a failure the logs stay in the folder
that it names.
"""

from __future__ import annotations

import argparse
import contextlib
import csv
import json
import os
import random
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
import pyspark

PARTITIONS = 16
Process = subprocess.Popen[bytes]

GRAMMAR = """@mode search
@import ./units.esp
@capture Value as Weight/Value
@capture Unit as Weight/Unit
[Weight] = [Value][Unit] => {value: Value, unit: Unit}
[Value] = [Decimal] @if(Decimal > 0)
"""
UNITS = """[Unit] = kg | kilos => "kg"
 | lb | lbs => "lb"
 | g => "g"
"""

# Dies in one partition, after writing its results.
FAILING_PROGRAM = """#!/bin/sh
task=$(cat)
printf '%s' "$task" | "{program}" "$@"
case $task in *'"share": 2'*) echo 'died on purpose' >&2; exit 9;; esac
"""

OWN_DATAFRAME = """
import sys
from pyspark.sql import SparkSession
sys.path.insert(0, "job")
import espalier_spark
with SparkSession.builder.getOrCreate() as spark:
    df = spark.createDataFrame([(1, "2.5 kg", "new"), (2, None, "old")], "id int, `item.title` string, status string")
    for schema in (None, "array<struct<value: struct<value: double, unit: string>>>"):
        rows = espalier_spark.parse(df, "item.title", schema=schema).orderBy("id").collect()
        got = [(r.status, r.status_2, [(m.value.value, m.value.unit) for m in r.matches]) for r in rows]
        assert got == [("new", "match", [(2.5, "kg")]), ("old", "no_match", [])], got
"""


def require(holds: object, failure: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {failure}; the logs are in {Path.cwd()}")


def wait_for(what: str, ready: Callable[[], object], seconds: float = 900) -> None:
    deadline = time.monotonic() + seconds
    while not ready():
        require(time.monotonic() < deadline, f"waited {seconds} s for {what}")
        time.sleep(0.1)


def log(name: str) -> str:
    return Path(f"{name}.log").read_text(errors="replace")


def free_port() -> str:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return str(listener.getsockname()[1])


def kill(process: Process) -> None:
    """Kills a process that this script started, and the executors that it started."""
    if process.returncode is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


class Cluster:
    def __init__(self, espalier: str, cleanup: contextlib.ExitStack) -> None:
        self.espalier, self.cleanup = espalier, cleanup
        home = Path(pyspark.__file__).parent
        os.environ.update(
            SPARK_HOME=str(home),
            SPARK_LOCAL_IP="127.0.0.1",
            SPARK_LOCAL_HOSTNAME="127.0.0.1",
            SPARK_LOCAL_DIRS=str(Path("scratch").resolve()),
            SPARK_MASTER_OPTS="-Dspark.master.rest.enabled=false",
            PYSPARK_PYTHON=sys.executable,
        )
        self.bin, port = home / "bin", free_port()
        self.options = ["--master", f"spark://127.0.0.1:{port}", "--conf", "spark.ui.enabled=false"]
        self.daemon("master", "master.Master", "--port", port)
        wait_for("the master", lambda: "ALIVE" in log("master"))
        self.workers = [
            self.daemon(name, "worker.Worker", "-c", "1", "-m", "1g", "-d", str(Path(name).resolve()), self.options[1])
            for name in ("worker1", "worker2")
        ]
        wait_for("the workers", lambda: log("master").count("Registering worker") >= 2)

    def start(self, name: str, *command: str) -> Process:
        with open(f"{name}.log", "wb") as out:
            process = subprocess.Popen(command, stdout=out, stderr=out, start_new_session=True)
        self.cleanup.callback(kill, process)
        return process

    def daemon(self, name: str, role: str, *options: str) -> Process:
        java = [str(self.bin / "spark-class"), f"org.apache.spark.deploy.{role}"]
        return self.start(name, *java, "--host", "127.0.0.1", "--webui-port", free_port(), *options)

    def job(self, source: str, output: str, *flags: str) -> Process:
        command = [self.espalier, "spark", "weights.esp", source, "--column=title", "-o", output, *flags, *self.options]
        return self.start(output, *command)

    def worker_seconds(self) -> float:
        """Adds up the processor time of the workers and all that they have started."""
        sessions, ticks = {worker.pid for worker in self.workers}, 0
        for stat in Path("/proc").glob("[0-9]*/stat"):
            with contextlib.suppress(OSError, IndexError):
                fields = stat.read_text().rsplit(")", 1)[1].split()
                ticks += sum(map(int, fields[11:15])) if int(fields[3]) in sessions else 0
        return ticks / os.sysconf("SC_CLK_TCK")

    def timed_job(self, rows: int, source: str, output: str, *flags: str) -> None:
        start, before, used = time.monotonic(), self.worker_seconds(), 0.0
        job = self.job(source, output, *flags)
        while job.poll() is None:
            used = max(used, self.worker_seconds() - before)  # the time of a process that ends may be lost
            time.sleep(0.5)
        require(job.returncode == 0, f"the job for {output} failed")
        took = time.monotonic() - start
        print(
            f"{output}: {took:.0f} s, {used:.0f} core-seconds on the workers, {rows / used:,.0f} rows for each",
            flush=True,
        )


def write_inputs(rows: int) -> None:
    Path("weights.esp").write_text(GRAMMAR)
    Path("units.esp").write_text(UNITS)
    shapes = [
        "Rice {} kg",
        'Flour, "fine", {}lbs / 7kg',
        "wt:{} g\nsecond line",
        "Café {}KILOS 東京",
        "no weight {}",
        "",
    ]
    rng = random.Random(1)
    with open("items.csv", "w", newline="", encoding="utf-8") as out:
        table = csv.writer(out)
        table.writerow(["id", "title"])
        table.writerows((i, rng.choice(shapes).format(rng.randrange(1, 5000) / 10)) for i in range(rows))
    Path("few.jsonl").write_text("".join(json.dumps({"title": f"{i} kg"}) + "\n" for i in range(1000)))


def canonical(value: Any) -> Any:
    """Drops what Parquet adds to JSON: a null for each absent key."""
    if isinstance(value, dict):
        return frozenset((k, canonical(v)) for k, v in value.items() if v is not None)
    return tuple(map(canonical, value)) if isinstance(value, list) else value


def fingerprint(text: str | None, row: dict[str, Any]) -> int:
    return hash((text or "", row["status"], canonical(row["matches"])))


def check_parquet(folder: str, expected: dict[str, int]) -> None:
    found = [
        (row["id"], fingerprint(row["title"], row))
        for part in Path(folder).glob("*.parquet")
        for batch in pq.ParquetFile(part).iter_batches(2000)
        for row in batch.to_pylist()
    ]
    require(len(found) == len(expected) and dict(found) == expected, f"{folder} differs from the local result")
    print(f"ok: {len(found):,} rows of {folder} equal the local result", flush=True)


def check_triples(folder: str) -> None:
    found = sorted(line for part in Path(folder).glob("part-*") for line in part.read_bytes().splitlines())
    require(
        found and found == sorted(Path("local.nt").read_bytes().splitlines()), f"{folder} differs from the local result"
    )
    print(f"ok: {len(found):,} triples equal the local result", flush=True)


def check_own_dataframe(cluster: Cluster) -> None:
    subprocess.run([cluster.espalier, "spark", "weights.esp", "--write", "job"], check=True, capture_output=True)
    Path("own.py").write_text(OWN_DATAFRAME)
    require(
        cluster.start("own", str(cluster.bin / "spark-submit"), *cluster.options, "own.py").wait() == 0,
        "parse() failed",
    )
    print("ok: parse() adds its columns to a DataFrame", flush=True)


def check_failing_partition(cluster: Cluster) -> None:
    Path("failing").write_text(FAILING_PROGRAM.format(program=cluster.espalier))
    status = cluster.job("few.jsonl", "failed.nt", "--binary=failing", "--partitions=4").wait()
    require(status == 2 and "died on purpose" in log("failed.nt"), "a failing partition did not fail the job")
    require(not list(Path().glob("failed.nt/part-*")), "a failed job left output")
    print("ok: a failing partition fails the job, and leaves no output", flush=True)


def check_killed_worker(cluster: Cluster, expected: dict[str, int]) -> None:
    name = "killed.parquet"
    job = cluster.job("items.csv", name, f"--partitions={PARTITIONS}")
    wait_for(
        "half of the partitions", lambda: f"({PARTITIONS // 2}/{PARTITIONS})" in log(name) or job.poll() is not None
    )
    kill(cluster.workers[0])
    require(job.wait() == 0, "the job did not outlive a worker")
    retried = re.search(r"Finished task \d+\.[1-9]|Resubmit", log(name))
    require("Lost executor" in log(name) and retried, "the worker was killed too late to lose any work")
    check_parquet(name, expected)


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("espalier", type=lambda path: str(Path(path).resolve()))
    arguments.add_argument("--rows", type=int, default=1_000_000)
    args = arguments.parse_args()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("stopped"))  # so that the cluster is stopped too
    folder = tempfile.mkdtemp(prefix="espalier-spark-check-")
    os.chdir(folder)
    print(f"Spark {pyspark.__version__}, in {folder}", flush=True)

    write_inputs(args.rows)
    local = [args.espalier, "run", "weights.esp", "items.csv", "--column=title", "--workers=1"]
    subprocess.run([*local, "--keep=id", "-o", "local.jsonl"], check=True)
    subprocess.run([*local, "--subject=id", "-o", "local.nt"], check=True)
    with open("local.jsonl", encoding="utf-8") as lines:
        expected = {row["fields"]["id"]: fingerprint(row["text"], row) for row in map(json.loads, lines)}

    with contextlib.ExitStack() as cleanup:
        cluster = Cluster(args.espalier, cleanup)
        cluster.timed_job(args.rows, "items.csv", "rows.parquet", f"--partitions={PARTITIONS}")
        check_parquet("rows.parquet", expected)
        cluster.timed_job(args.rows, "items.csv", "triples.nt", "--subject=id")
        check_triples("triples.nt")
        check_own_dataframe(cluster)
        check_failing_partition(cluster)
        check_killed_worker(cluster, expected)
    shutil.rmtree(folder)
    print("passed")


if __name__ == "__main__":
    main()
