"""Runs an Espalier grammar on Apache Spark.

`espalier spark --write FOLDER` puts this file beside the program, the grammar's
bundle and job.json. Submit it to run that job, or import it and call `parse` or
`triples` on a DataFrame of your own.

Each partition streams through one Espalier process. Spark does the scheduling
and the retries; a process that fails, fails its task.
"""

from __future__ import annotations

import contextlib
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
from pyspark import Accumulator, SparkFiles, StorageLevel, cloudpickle
from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import DataType, StringType, StructType

EXIT_USAGE, EXIT_BAD_ROWS = 2, 3
FOLDER = Path(__file__).parent

Job = dict[str, Any]

_shipped: set[tuple[str, str]] = set()


class UsageError(ValueError):
    """A column or an option is wrong."""


def parse(
    df: DataFrame, column: str | None = None, *, schema: str | DataType | None = None, folder: str | Path = FOLDER
) -> DataFrame:
    """Returns df with the columns status, message and matches, as in `espalier run`'s JSONL.

    `schema` is the type of matches. Without it the rows are parsed at once and
    kept on the executors' disks, so that the type can be told from all of them.
    """
    command = _ship(df.sparkSession, Path(folder)) + ["--format=jsonl"]

    def answer(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with _espalier(command) as (requests, answers, feeder):
            for batch in batches:
                fed = feeder.submit(_send, requests, batch.column("line"))
                lines = list(islice(answers, batch.num_rows))
                fed.result()
                if len(lines) < batch.num_rows:
                    raise BrokenPipeError
                yield pa.RecordBatch.from_arrays([*batch.columns[:-1], pa.array(lines, pa.string())], batch.schema.names)

    # Columns travel under plain names, since theirs may hold dots or clash with ours.
    carried = [f"c{i}" for i in range(len(df.columns))]
    asked = df.toDF(*carried).withColumn("line", _request(text=F.col(carried[_find(df, column)])))
    answered = asked.mapInArrow(answer, asked.schema)
    if schema is None:
        answered = answered.persist(StorageLevel.DISK_ONLY)
        seen = df.sparkSession.read.json(answered.select("line").rdd.map(lambda row: row[0])).schema
        schema = seen["matches"].dataType if "matches" in seen.names else "array<string>"
    if isinstance(schema, str):
        schema = DataType.fromDDL(schema)
    result = StructType().add("status", StringType()).add("message", StringType()).add("matches", schema)
    typed = answered.select(*carried, F.from_json("line", result, {"mode": "FAILFAST"}).alias("result"))
    return typed.select(*carried, "result.*").toDF(*_distinct([*df.columns, *result.names]))


def triples(
    df: DataFrame,
    column: str | None,
    subject: str,
    *,
    turtle: bool = False,
    bad_rows: Accumulator[int] | None = None,
    folder: str | Path = FOLDER,
) -> DataFrame:
    """Returns the lines of N-Triples or Turtle in one column, for `write.text`.

    Every row needs a subject, since rows have no numbers here. `bad_rows` counts
    the rows that reach a limit or fail, and so give no triples.
    """
    command = _ship(df.sparkSession, Path(folder)) + ["--subject=subject", f"--format={'turtle' if turtle else 'ntriples'}"]

    def answer(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        with _espalier(command, bad_rows) as (requests, answers, feeder):

            def send_all() -> None:
                with requests:
                    for batch in batches:
                        _send(requests, batch.column("line"))

            fed = feeder.submit(send_all)
            while lines := [line.rstrip(b"\n") for line in islice(answers, 10_000)]:
                yield pa.RecordBatch.from_arrays([pa.array(lines, pa.string())], ["value"])
            fed.result()

    plain = df.toDF(*(f"c{i}" for i in range(len(df.columns))))
    name = plain[_find(df, subject)].cast("string")
    name = F.when(name.rlike(r"(?U)\S"), name).otherwise(F.raise_error(F.lit(f"a row has no subject in {subject}")))
    return plain.select(_request(text=plain[_find(df, column)], subject=name).alias("line")).mapInArrow(answer, "value string")


def _load(folder: Path) -> Job:
    job: Job = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    return job


def _ship(spark: SparkSession, folder: Path) -> list[str]:
    """Sends a job's files to the executors, and returns the command that they run."""
    job, context = _load(folder), spark.sparkContext
    cloudpickle.register_pickle_by_value(sys.modules[__name__])  # so they need not import this module
    for name in (job["program"], job["grammar"]):  # named by their content
        if (context.applicationId, name) not in _shipped:
            context.addFile(str((folder / name).resolve()))
            _shipped.add((context.applicationId, name))
    return [job["program"], job["grammar"], *job["flags"], f"--workers={context.getConf().get('spark.task.cpus', '1')}"]


def _request(**fields: Column) -> Column:
    return F.to_json(F.struct(*(F.coalesce(value.cast("string"), F.lit("")).alias(key) for key, value in fields.items())))


def _send(requests: IO[bytes], lines: pa.Array) -> None:
    requests.write("\n".join([*lines.to_pylist(), ""]).encode())
    requests.flush()


@contextlib.contextmanager
def _espalier(
    command: list[str], bad_rows: Accumulator[int] | None = None
) -> Iterator[tuple[IO[bytes], IO[bytes], ThreadPoolExecutor]]:
    """Yields a process's input, its output, and a thread to write from while reading."""
    program, grammar, *flags = command
    arguments = [SparkFiles.get(program), "run", SparkFiles.get(grammar), *flags]
    arguments += ["--input-format=jsonl", "--encoding=utf-8", "--quiet", "--stats"]
    with tempfile.TemporaryFile() as log, ThreadPoolExecutor(1) as feeder:
        process = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log)
        assert process.stdin and process.stdout
        complete = False
        try:
            with contextlib.suppress(BrokenPipeError):  # its status and its log say more
                yield process.stdin, process.stdout, feeder
                process.stdin.close()
                complete = True
            status = process.wait()
        finally:
            process.kill()
            process.wait()
            process.stdout.close()
        log.seek(0)
        said = log.read().decode(errors="replace").strip()
    if not complete or status not in (0, EXIT_BAD_ROWS):
        raise RuntimeError(f"espalier ended with status {status}: {said[-2000:]}")
    if bad_rows is not None:
        stats = json.loads(said.rsplit("\n", 1)[-1])
        bad_rows.add(stats["limit"] + stats["error"])


def _find(df: DataFrame, name: str | None) -> int:
    """Finds a column as `espalier run` does: by its name, in any case and spacing."""

    def fold(text: str) -> str:
        return re.sub(r"[\s_\ufeff-]", "", text).lower()

    if not name and len(df.columns) == 1:
        return 0
    name = name or "text"
    found = [i for i, c in enumerate(df.columns) if c == name] or [i for i, c in enumerate(df.columns) if fold(c) == fold(name)]
    if len(found) != 1:
        raise UsageError(f"there is no single column {name!r}; there are {', '.join(map(repr, df.columns))}")
    return found[0]


def _distinct(names: list[str]) -> list[str]:
    """Adds _2, _3 and so on to a name that is taken, in any case, as Spark compares them."""
    out: list[str] = []
    for name in names:
        unique, uses = name, 1
        while unique.lower() in map(str.lower, out):
            uses += 1
            unique = f"{name}_{uses}"
        out.append(unique)
    return out


def _read(spark: SparkSession, job: Job) -> DataFrame:
    """Reads strictly: by default Spark turns a row that it cannot read into nulls."""
    reader = spark.read.option("mode", "FAILFAST")
    if job["input_format"] == "parquet":
        df = reader.parquet(*job["inputs"])
    elif job["input_format"] == "jsonl":
        df = reader.json(job["inputs"])
    else:
        df = reader.csv(
            job["inputs"], header=True, enforceSchema=False, multiLine=True, escape='"', sep=job["delimiter"], encoding=job["encoding"]
        )
    cores = spark.sparkContext.defaultParallelism
    if job["partitions"] or df.rdd.getNumPartitions() < cores:
        df = df.repartition(job["partitions"] or cores)
    return df


def run_job(spark: SparkSession, job: Job) -> int:
    """Writes a job's output, and returns how many rows reached a limit or failed."""
    df = _read(spark, job)
    if job["format"] != "parquet":
        bad_rows = spark.sparkContext.accumulator(0)
        triples(df, job["column"], job["subject"], turtle=job["format"] == "turtle", bad_rows=bad_rows).write.text(job["output"])
        return bad_rows.value
    results = parse(df, job["column"], schema=job["schema"] or None)
    results.write.parquet(job["output"])
    written = spark.read.schema(results.schema).parquet(job["output"])
    counts = {status: n for status, n in written.groupBy(written[len(df.columns)]).count().collect()}
    print(f"{sum(counts.values()):,} rows, {counts.get('match', 0):,} matched; wrote {job['output']}")
    return int(counts.get("limit", 0) + counts.get("error", 0))


def main() -> int:
    job = _load(FOLDER)
    if not job["inputs"]:
        print("espalier: this job was written without inputs, for use from Python", file=sys.stderr)
        return EXIT_USAGE
    # A grammar's names are case-sensitive, and so its values' keys are.
    with SparkSession.builder.appName("espalier").config("spark.sql.caseSensitive", "true").getOrCreate() as spark:
        try:
            bad_rows = run_job(spark, job)
        except UsageError as error:
            print(f"espalier: {error}", file=sys.stderr)
            return EXIT_USAGE
    if bad_rows:
        print(f"espalier: {bad_rows:,} rows reached a limit or failed", file=sys.stderr)
    return EXIT_BAD_ROWS if bad_rows else 0


if __name__ == "__main__":
    sys.exit(main())
