"""Runs an Espalier grammar on Apache Spark.

`espalier spark --write FOLDER` puts this file beside the program, the grammar's
bundle and job.json. Submit it to run that job, or import it and call `parse` or
`triples` on a DataFrame of your own.

The program reads every file and parses every row, as `espalier run` does. It
takes and gives files, so no pipe can stall. Spark moves the bytes and does the
scheduling and the retries; a process that fails, fails its task.
"""

from __future__ import annotations

import json
import math
import posixpath
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import pandas  # noqa: F401  Spark's Arrow functions need it, and would say so only midway.
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark import AccumulatorParam, SparkFiles, StorageLevel, cloudpickle
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.pandas.types import from_arrow_type, to_arrow_schema, to_arrow_type

EXIT_USAGE, EXIT_BAD_ROWS = 2, 3
FOLDER = Path(__file__).parent
BATCH_ROWS = 10_000
PARTITION_BYTES = 128 << 20
MAX_SHARES = 64  # of one file, which each of them reads whole

Json = dict[str, Any]
Batches = Iterable[pa.RecordBatch]
Tallies = dict[tuple[int, int], Json]  # what each share of each file reported

_shipped: set[tuple[str, str]] = set()


class UsageError(ValueError):
    """A file, a column or an option is wrong."""


# ---- The program on a worker


@dataclass(frozen=True)
class _Program:
    name: str
    grammar: str
    flags: list[str]
    workers: int

    @classmethod
    def ship(cls, spark: SparkSession, folder: Path) -> _Program:
        job, context = _load(folder), spark.sparkContext
        cloudpickle.register_pickle_by_value(sys.modules[__name__])  # so that workers need not import this module
        for name in (job["program"], job["grammar"]):  # named by their content
            if (context.applicationId, name) not in _shipped:
                context.addFile(str((folder / name).resolve()))
                _shipped.add((context.applicationId, name))
        return cls(job["program"], job["grammar"], job["flags"], int(context.getConf().get("spark.task.cpus", "1")))

    def flag(self, name: str) -> str | None:
        """Returns the value with which the job was written, if any."""
        return next((flag.partition("=")[2] for flag in self.flags if flag.startswith(f"--{name}=")), None)

    def run(self, **task: object) -> Json:
        """Returns the task with the step's findings, and with the program's remarks as notes."""
        command = [SparkFiles.get(self.name), "spark", "--task", *self.flags, SparkFiles.get(self.grammar)]
        request = json.dumps({**task, "workers": self.workers}).encode()
        done = subprocess.run(command, input=request, capture_output=True, check=False)
        said = done.stderr.decode(errors="replace").strip()
        last = said.rpartition("\n")[2]
        if done.returncode == EXIT_USAGE and last.startswith("espalier: "):  # a crash has that status too
            raise UsageError(last.removeprefix("espalier: "))
        if done.returncode:
            raise RuntimeError(f"espalier ended with status {done.returncode}: {said[-2000:]}")
        return {**json.loads(done.stdout), "notes": said}


def _load(folder: Path) -> Json:
    if not (folder / "job.json").exists():
        raise UsageError(f"{folder} has no job.json; submit the script from the job's folder, in client deploy mode")
    job: Json = json.loads((folder / "job.json").read_text(encoding="utf-8"))
    return job


def _lines(results: IO[bytes], most: int) -> pa.Array:
    return pa.array([line.rstrip(b"\n") for line in islice(results, most)], pa.string())


def _text_batches(path: str) -> Iterator[pa.RecordBatch]:
    with open(path, "rb") as results:
        while len(lines := _lines(results, BATCH_ROWS)):
            yield pa.RecordBatch.from_arrays([lines], ["value"])


def _beside_results(cells: Iterable[list[pa.Array]], path: str) -> Iterator[pa.RecordBatch]:
    """Adds to each row its line of results."""
    with open(path, "rb") as results:
        for columns in cells:
            lines = _lines(results, len(columns[0]))
            yield pa.RecordBatch.from_arrays([*columns, lines], [*_plain_names(len(columns)), "line"])


def _plain_names(count: int) -> list[str]:
    """Columns travel under these, since their own names may hold dots or clash with ours."""
    return [f"c{i}" for i in range(count)]


def _with_line(types: Iterable[T.DataType]) -> T.StructType:
    fields = [T.StructField(f"c{i}", kind) for i, kind in enumerate(types)]
    return T.StructType(fields).add("line", T.StringType())


# ---- A caller's DataFrame


def parse(
    df: DataFrame,
    column: str | None = None,
    *,
    now_column: str | None = None,
    schema: str | T.DataType | None = None,
    folder: str | Path = FOLDER,
) -> DataFrame:
    """Returns df with the columns status, message and matches, as in `espalier run`'s JSONL.

    `now_column` says when each text was written; by default it is the job's.
    `schema` is the type of matches. Without it the rows are parsed at once and
    kept on the executors' disks, so that the type can be told from all of them.
    """
    program, text = _Program.ship(df.sparkSession, Path(folder)), _find(df, column)
    plain, sent = df.toDF(*_plain_names(len(df.columns))), {"text": text}
    task = {"frame": "text", "format": "jsonl"}
    if now_column := now_column or program.flag("now-column"):
        sent["now"], task["now_column"] = _find(df, now_column), "now"

    def answer(batches: Batches) -> Iterator[pa.RecordBatch]:
        with tempfile.TemporaryDirectory() as temp, pa.OSFile(f"{temp}/held", "wb") as held:

            def hold(batch: pa.RecordBatch) -> pa.RecordBatch:
                with pa.ipc.new_stream(held, batch.schema) as stream:
                    stream.write_batch(batch)
                return pa.RecordBatch.from_arrays([batch.column(i) for i in sent.values()], list(sent))

            if results := _parse_frame(program, map(hold, batches), temp, **task):
                yield from _beside_results((batch.columns for batch in _held(f"{temp}/held")), results)

    answered = plain.mapInArrow(answer, _with_line(field.dataType for field in df.schema))
    return _with_results(answered, df.columns, [""], schema)


def triples(
    df: DataFrame,
    column: str | None,
    subject: str,
    *,
    now_column: str | None = None,
    turtle: bool = False,
    folder: str | Path = FOLDER,
) -> DataFrame:
    """Returns the lines of N-Triples or Turtle in one column, for `write.text`.

    A DataFrame's rows have no numbers, so one without a subject fails the job.
    """
    program, names, key = _Program.ship(df.sparkSession, Path(folder)), df.columns, _find(df, subject)
    task = {"frame": names[_find(df, column)], "subject": names[key], "format": "turtle" if turtle else "ntriples"}
    if now_column := now_column or program.flag("now-column"):
        task["now_column"] = names[_find(df, now_column)]

    def answer(batches: Batches) -> Iterator[pa.RecordBatch]:
        with tempfile.TemporaryDirectory() as temp:
            if results := _parse_frame(program, (batch.rename_columns(names) for batch in batches), temp, **task):
                yield from _text_batches(results)

    plain = df.toDF(*_plain_names(len(names)))
    has_subject = plain[key].cast("string").rlike(r"(?U)\S")
    checked = plain.where(F.when(has_subject, True).otherwise(F.raise_error(f"a row has no subject in {subject}")))
    return checked.mapInArrow(answer, "value string")


def _parse_frame(program: _Program, batches: Iterator[pa.RecordBatch], temp: str, **task: str) -> str | None:
    """Returns the file of results, if there are rows. They go as Parquet, so that a number stays one."""
    if (first := next(batches, None)) is None:
        return None
    rows, results = f"{temp}/rows.parquet", f"{temp}/results"
    with pq.ParquetWriter(rows, first.schema, compression="none", use_dictionary=False) as out:
        for batch in chain([first], batches):
            out.write_batch(batch)
    program.run(step="parse", files=[{"name": "the DataFrame", "path": rows}], results=results, **task)
    return results


def _held(path: str) -> Iterator[pa.RecordBatch]:
    with pa.OSFile(path) as held:
        while held.tell() < held.size():
            yield from pa.ipc.open_stream(held)


def _find(df: DataFrame, name: str | None) -> int:
    """Finds a column as `espalier run` does: by its name, in any case and spacing."""

    def fold(text: str) -> str:
        return re.sub(r"[\s_\ufeff-]", "", text).lower()

    if not name and len(df.columns) == 1:
        return 0
    name = name or "text"
    found = [i for i, c in enumerate(df.columns) if c == name]
    found = found or [i for i, c in enumerate(df.columns) if fold(c) == fold(name)]
    if len(found) != 1:
        raise UsageError(f"there is no single column {name!r}; there are {', '.join(map(repr, df.columns))}")
    return found[0]


# ---- Results as columns


def _with_results(
    answered: DataFrame, names: list[str], prefixes: list[str], schema: str | T.DataType | None
) -> DataFrame:
    """Turns the column of JSON lines into the columns of results, and gives the others their names."""
    if isinstance(schema, str):
        schema = T.DataType.fromDDL(schema)
    if schema is None:
        answered = answered.persist(StorageLevel.DISK_ONLY)
    seen = {} if schema else {field.name: field.dataType for field in _type_of_lines(answered.select("line"))}
    result = T.StructType()
    for prefix in prefixes:
        result.add(prefix + "status", T.StringType()).add(prefix + "message", T.StringType())
        result.add(prefix + "matches", schema or seen.get(prefix + "matches", T.ArrayType(T.StringType())))
    carried = _plain_names(len(names))
    typed = answered.select(*carried, F.from_json("line", result, {"mode": "FAILFAST"}).alias("result"))
    return typed.select(*carried, "result.*").toDF(*_distinct([*names, *result.names]))


def _type_of_lines(lines: DataFrame) -> T.StructType:
    """Returns the type that Spark infers, but with strings for numbers that its doubles would round."""
    seen = lines.sparkSession.read.json(lines.rdd.map(lambda row: row[0])).schema
    long_numbers = lines.where(lines[0].rlike(r"[:,\[]-?[\d.]{16}")).rdd
    places = long_numbers.flatMap(lambda row: _too_long(json.loads(row[0], parse_int=Decimal, parse_float=Decimal)))
    for place in places.mapPartitions(set).distinct().collect():
        _make_text(seen, place)
    return seen


def _too_long(value: object, place: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """Yields the keys that lead to each number that a double would change."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _too_long(item, (*place, key))
    elif isinstance(value, list):
        for item in value:
            yield from _too_long(item, place)
    elif isinstance(value, Decimal) and Decimal(repr(float(value))) != value:
        yield place


def _make_text(kind: T.DataType, place: tuple[str, ...]) -> T.DataType:
    if isinstance(kind, T.ArrayType):
        kind.elementType = _make_text(kind.elementType, place)
    elif isinstance(kind, T.StructType) and place and place[0] in kind.names:
        kind[place[0]].dataType = _make_text(kind[place[0]].dataType, place[1:])
    return T.StringType() if isinstance(kind, T.DoubleType) else kind


def _distinct(names: list[str]) -> list[str]:
    """Adds _2, _3 and so on to a name that is taken, in any case, as Spark compares them."""
    out: dict[str, str] = {}
    for name in names:
        unique, uses = name, 1
        while unique.lower() in out:
            uses += 1
            unique = f"{name}_{uses}"
        out[unique.lower()] = unique
    return list(out.values())


# ---- The types of the input's columns

_INTEGERS = {T.ByteType(), T.ShortType(), T.IntegerType(), T.LongType()}
_WIDER = {  # for the types that Spark lacks
    "uint8": T.ShortType(),
    "uint16": T.IntegerType(),
    "uint32": T.LongType(),
    "uint64": T.DecimalType(20, 0),
    "halffloat": T.FloatType(),
}


def _open_cells(path: str) -> pq.ParquetFile:
    return pq.ParquetFile(path, coerce_int96_timestamp_unit="us")


def _types_that_hold(cells: pq.ParquetFile, column: int) -> list[T.DataType]:
    """Returns the Spark types that hold a column exactly, best first. Text always does; nulls give none."""
    field = cells.schema_arrow.field(column)

    def chunks() -> Iterator[pa.Array]:
        return (batch.column(field.name) for batch in cells.iter_batches(columns=[field.name]))

    def holds(kind: T.DataType) -> bool:
        try:
            return all(chunk.cast(to_arrow_type(kind)) is not None for chunk in chunks())
        except (pa.ArrowException, ValueError):
            return False

    if all(chunk.null_count == len(chunk) for chunk in chunks()) and field.type == pa.string():
        return []
    is_instant = any(leaf.physical_type == "INT96" and leaf.path == field.name for leaf in cells.schema)
    try:
        own = _WIDER.get(str(field.type)) or from_arrow_type(field.type, prefer_timestamp_ntz=not is_instant)
    except TypeError:
        return [T.StringType()]
    if own == T.StringType() or re.search(r"\b(void|time)\b(?!:)", own.simpleString()):  # Spark writes neither
        return [T.StringType()]
    wider = [T.LongType(), T.DoubleType()] if own in _INTEGERS else []
    return [*filter(holds, [_nullable(own), *wider]), T.StringType()]


def _nullable(kind: T.DataType) -> T.DataType:
    return T.StructType().add("it", kind).toNullable()[0].dataType


def _common_type(choices: list[list[T.DataType]]) -> T.DataType:
    """Returns the best type that holds a column in every file."""
    choices = [kinds for kinds in choices if kinds] or [[T.StringType()]]
    return next(kind for kind in choices[0] if all(kind in others for others in choices))


def _typed_cells(path: str, types: list[pa.DataType]) -> Iterator[list[pa.Array]]:
    for batch in _open_cells(path).iter_batches(BATCH_ROWS):
        yield [  # the survey found that these types hold the values
            pa.nulls(len(cells), kind) if cells.null_count == len(cells) else cells.cast(kind, safe=False)
            for cells, kind in zip(batch.columns, types, strict=False)
        ]


# ---- A job's files


class _Files:
    """The files of a job, which Hadoop lists, whatever their file system."""

    def __init__(self, spark: SparkSession, job: Json) -> None:
        self.spark, self.not_data = spark, re.compile(job["not_data"])
        self.files: list[Json] = []
        self.several = len(job["inputs"]) > 1
        system, output = self._locate(job["output"])
        if system.exists(output):
            raise UsageError(f"{job['output']} exists already; name a new folder")
        self.output = output.toString()
        for source in job["inputs"]:
            self._add_input(source["name"], source["location"])
        self.local = all(file["url"].startswith("file:") for file in self.files)
        if not self.local:
            self._check_sizes()

    def _locate(self, location: str) -> tuple[Any, Any]:
        context: Any = self.spark.sparkContext
        path = context._jvm.org.apache.hadoop.fs.Path(location)
        system = path.getFileSystem(context._jsc.hadoopConfiguration())
        return system, system.makeQualified(path)

    def _add_input(self, name: str, location: str) -> None:
        system, path = self._locate(location)
        if system.exists(path):
            self._add(system, system.getFileStatus(path), name, in_folder=False)
            return
        self.several, found = True, system.globStatus(path)
        if not found:
            raise UsageError(f"there is no file {name}")
        for status in found:
            if not self.not_data.search(status.getPath().getName()):
                self._add(system, status, status.getPath().toString(), in_folder=False)

    def _add(self, system: Any, status: Any, name: str, *, in_folder: bool) -> None:
        path = status.getPath()
        if not status.isDirectory():
            place = {"url": path.toString(), "path": path.toUri().getPath(), "size": status.getLen()}
            self.files.append({"name": name, "in_folder": in_folder, **place})
            return
        if self.output.startswith(path.toString() + "/"):
            raise UsageError(f"the output is inside the folder {name}, so the next job would read it as input")
        self.several, before = True, len(self.files)
        children = {child.getPath().getName(): child for child in system.listStatus(path)}
        if "_delta_log" in children:
            raise UsageError(f"{name} is a Delta table, whose files also hold deleted rows; export it as Parquet first")
        folder = name.rstrip("/") if ":/" in name else posixpath.normpath(name)
        for child in sorted(children):
            if not self.not_data.search(child):
                self._add(system, children[child], child if folder == "." else f"{folder}/{child}", in_folder=True)
        if len(self.files) == before and not in_folder:
            raise UsageError(f"the folder {name} holds no files to read")

    def _check_sizes(self) -> None:
        """A file that workers cannot open by its path reaches them whole, through the executor's memory."""
        context: Any = self.spark.sparkContext
        most = min(2000, context._jsc.sc().executorMemory() // 4)
        for file in self.files:
            if file["size"] > most << 20:
                raise UsageError(
                    f"{file['name']} is over {most} MiB, the most that an executor fetches (a quarter of"
                    " spark.executor.memory, up to 2000 MiB); split it, or call espalier_spark.parse on a DataFrame"
                )
        self.files = [file for file in self.files if file["size"]]  # Spark fetches no empty file

    def each(
        self, files: list[Json], partitions: int, schema: str | T.StructType, work: Callable[[Json, int, str], Batches]
    ) -> DataFrame:
        """Calls work(file, share, temporary folder) on the workers, for each of the shares of each file."""
        shares = [(i, share, file["url"]) for i, file in enumerate(files) for share in range(file.get("shares", 1))]
        context, partitions = self.spark.sparkContext, max(1, min(partitions, len(shares)))
        tasks = self.spark.createDataFrame(context.parallelize(shares, partitions), "file int, share int, path string")
        if files and not self.local:
            urls = {re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", file["url"]) for file in files}  # they are no patterns
            contents = self.spark.read.format("binaryFile").load(sorted(urls)).select("path", "content")
            tasks = contents.join(F.broadcast(tasks), "path")
            if len(shares) > len(files):
                tasks = tasks.repartition(partitions)
        known = context.broadcast(files)

        def run(batches: Batches) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                for i in range(batch.num_rows):
                    file = dict(known.value[batch["file"][i].as_py()])
                    with tempfile.TemporaryDirectory() as temp:
                        if "content" in batch.schema.names:
                            Path(temp, "in").mkdir()
                            file["path"] = f"{temp}/in/{posixpath.basename(file['path'])}"
                            Path(file["path"]).write_bytes(batch["content"][i].as_buffer())
                        yield from work(file, batch["share"][i].as_py(), temp)

        return tasks.mapInArrow(run, schema)


class _AddTallies(AccumulatorParam[Tallies]):
    """A task that runs twice counts once."""

    def zero(self, value: Tallies) -> Tallies:
        return {}

    def addInPlace(self, value1: Tallies, value2: Tallies) -> Tallies:
        value1.update(value2)
        return value1


class _Job:
    """Making one reads all its files, and raises UsageError for what `espalier run` would refuse."""

    def __init__(self, spark: SparkSession, folder: Path) -> None:
        self.spark, self.settings = spark, _load(folder)
        if not self.settings["inputs"]:
            raise UsageError("this job was written without inputs, for use from Python")
        self.is_table = self.settings["format"] == "parquet"
        self.schema = T.DataType.fromDDL(self.settings["schema"]) if self.settings["schema"] else None
        self.source = _Files(spark, self.settings)
        self.program = _Program.ship(spark, folder)
        size = sum(file["size"] for file in self.source.files)
        least = max(spark.sparkContext.defaultParallelism, math.ceil(size / PARTITION_BYTES))
        self.partitions: int = self.settings["partitions"] or least
        self.files = self._survey()
        self.task = {"several": self.source.several, "format": "jsonl" if self.is_table else self.settings["format"]}
        self._merge()
        for file in self.files:
            file["shares"] = min(file["rows"], MAX_SHARES, math.ceil(self.partitions * file["size"] / max(size, 1)))
        self.tallies = spark.sparkContext.accumulator({}, _AddTallies())

    def _survey(self) -> list[Json]:
        program, is_table = self.program, self.is_table

        def survey(file: Json, _share: int, temp: str) -> Batches:
            try:
                done = program.run(step="survey", files=[file], cells=f"{temp}/cells" if is_table else "")
                found = {key: done["files"][0][key] for key in ("skipped", "columns", "texts")}
                found |= {"rows": done["rows"], "notes": done["notes"].replace(file["path"], file["name"])}
                if is_table and found["columns"]:
                    cells = _open_cells(f"{temp}/cells")
                    found["types"] = [_types_that_hold(cells, i) for i in range(len(found["columns"]))]
            except UsageError as error:  # raising it would only make Spark try again
                found = {"refusal": str(error).replace(file["path"], file["name"])}
            return [pa.record_batch({"number": [file["number"]], "found": [cloudpickle.dumps(found)]})]

        files = [{**file, "number": number} for number, file in enumerate(self.source.files)]
        surveys = self.source.each(files, self.partitions, "number long, found binary", survey).collect()
        for number, found in surveys:
            files[number] |= cloudpickle.loads(found)
        for file in files:
            if "rows" not in file:
                raise UsageError(file.get("refusal") or f"Spark fetches no file named like {file['name']}; rename it")
            if notes := file.pop("notes"):
                print(notes, file=sys.stderr)
        return [file for file in files if not file["skipped"]]

    def _merge(self) -> None:
        """Lays out the columns, on a worker, since the program may not run on the driver's system."""
        program, task = self.program, self.task
        files = [{"columns": file["columns"], "texts": file["texts"]} for file in self.files]

        def merge(_: int) -> Json:
            try:
                return program.run(step="merge", files=files, **task)
            except UsageError as error:
                return {"refusal": str(error)}

        [layout] = self.spark.sparkContext.parallelize([0], 1).map(merge).collect()
        if "refusal" in layout:
            raise UsageError(layout["refusal"])
        self.columns: list[str] = layout["columns"] or []
        self.parsed: list[int] = layout["parsed"] or []
        choices: list[list[list[T.DataType]]] = [[] for _ in self.columns]
        for file, placed in zip(self.files, layout["files"] or [], strict=True):
            file["places"] = placed["places"]
            for place, kinds in zip(file["places"] or [], file.pop("types", []), strict=False):
                choices[place].append(kinds)
        self.types = list(map(_common_type, choices))

    def write(self) -> list[Json]:
        """Writes the output, and returns what each task reported."""
        program, tallies, several = self.program, self.tallies, self.source.several
        as_text = [i for i, kind in enumerate(self.types) if kind == T.StringType()]
        task = {**self.task, "columns": self.columns, "parsed": self.parsed, "as_text": as_text}

        def parse_share(file: Json, share: int, temp: str, cells: str = "") -> str:
            places = {"results": f"{temp}/results", "cells": cells}
            done = program.run(step="parse", files=[file], share=share, shares=file["shares"], **places, **task)
            tallies.add({(file["number"], share): {key: done[key] for key in ("rows", "matched", "bad", "problem")}})
            return places["results"]

        def text(file: Json, share: int, temp: str) -> Batches:
            return _text_batches(parse_share(file, share, temp))

        types = to_arrow_schema(_with_line(self.types)).types[:-1]

        def table(file: Json, share: int, temp: str) -> Batches:
            results, rows = parse_share(file, share, temp, f"{temp}/cells"), _typed_cells(f"{temp}/cells", types)
            if several:
                rows = ([*columns, pa.repeat(file["name"], len(columns[0]))] for columns in rows)
            return _beside_results(rows, results)

        files = [file for file in self.files if file["rows"]]
        if self.is_table:
            schema = _with_line(self.types + [T.StringType()] * several)
            answered = self.source.each(files, self.partitions, schema, table)
            prefixes = [self.columns[i] + "_" for i in self.parsed] if len(self.parsed) > 1 else [""]
            results = _with_results(answered, self.columns + ["file"] * several, prefixes, self.schema)
            results.write.parquet(self.settings["output"])
        else:
            self.source.each(files, self.partitions, "value string", text).write.text(self.settings["output"])
        return [tally for _, tally in sorted(tallies.value.items())]


def run_job(spark: SparkSession, folder: Path) -> int:
    """Runs the job in a folder, and returns the exit status."""
    spark.conf.set("spark.sql.caseSensitive", "true")  # as a grammar's names are, and so its values' keys
    spark.conf.set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
    try:
        job = _Job(spark, folder)
    except UsageError as error:
        print(f"espalier: {error}", file=sys.stderr)
        return EXIT_USAGE
    tallies = job.write()
    rows, matched, bad = (sum(tally[key] for tally in tallies) for key in ("rows", "matched", "bad"))
    print(f"{rows:,} rows, {matched:,} matched; wrote {job.settings['output']}")
    if bad:
        problem = next(tally["problem"] for tally in tallies if tally["bad"])
        print(f"espalier: {bad:,} rows reached a limit or failed, such as {problem}", file=sys.stderr)
    return EXIT_BAD_ROWS if bad else 0


if __name__ == "__main__":
    with SparkSession.builder.appName("espalier").getOrCreate() as session:
        sys.exit(run_job(session, FOLDER))
