"""Feeds the same awkward files to `espalier run` and to Spark, and compares all that they give.

python spark_same_as_run.py ESPALIER EMPTY_FOLDER [unittest's arguments]
"""

import contextlib
import datetime as dt
import gzip
import importlib
import io
import json
import os
import subprocess
import sys
import unittest
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pyspark
from pyspark.sql import SparkSession

ESPALIER, FOLDER = (str(Path(argument).resolve()) for argument in sys.argv[1:3])

GRAMMAR = """@mode search
[Amount] = [Decimal] [Unit]? => {value: Decimal, unit: Unit}
[Unit] = kg | café | €
"""

TEXT_FILES = {
    "a_header.csv": b"id,,title,id\n1,x,Rice 2 kg,7\n2,,Tea 1.5 kg,8\n",
    "b_short.csv": b'id,title,price\n1,Rice 2 kg\n2,"two\r\nlines, 3 kg",4\n3,Oats 2,5 kg,3\n4,,1\n5,Tea 1 kg,2\n',
    "c_semicolons.csv": "\ufeffID;Title\r\n007;4111111111111111111 café\r\n".encode(),
    "d_quotes.tsv": b'id\ttitle\n1\t"Big box 1 kg\n2\tTea 2 kg\n3\tPipe 12"\n',
    "e_utf16.csv": "id,title\n1,5 café\n".encode("utf-16"),
    "f_packed.csv.gz": gzip.compress(b"id,title\n" + b"".join(b"%d,%d kg\n" % (i, i) for i in range(1, 300))),
    "g_keys.jsonl": b'{"title":1.125,"n":1}\nbroken\n{"title":"2 kg","n":2.5}\n{"title":null,"late":{"a":[1]}}\n',
    "h_empty.csv": b"",
    "i_unclosed.csv": b'id,title\n1,Rice 2 kg\n2,"Tea 1 kg\n3,Oats 3 kg\n',
    "j_bytes.csv": b"id,title\n1,1 kg\n2,5 caf\xe9\n",
    "sub/_2024.csv": b"title\n9 kg\n",
    "_SUCCESS": b"",
    "picture.png": b"\x89PNG\r\n\x1a\n\0\0",
}


def write_inputs() -> None:
    Path("g.esp").write_text(GRAMMAR, encoding="utf-8")
    Path("program").write_text(f'#!/bin/sh\nexec "{ESPALIER}" "$@"\n')  # quicker to ship
    files = {f"texts/{name}": content for name, content in TEXT_FILES.items()} | {
        "western.csv": "sku;title;note\na;5 café;2,5 €\n;1 kg;\nb;1.250 kg;3 kg\n".encode("windows-1252"),
        "long.jsonl": b'{"title":"%s 1 kg"}\n' % (b"x" * 200) * 10_050 + b'{"title":"2 kg"}\n',
        "header.csv": b"id,title\n",
        "lacking/a.csv": b"id,title\n1,1 kg\n",
        "lacking/b.csv": b"id,name\n1,1 kg\n",
        "far/a [1].csv": b"id,title\n1,1 kg\n2,2 kg\n3,3 kg\n",
        "far/b.csv": b"title,id\n4 kg,4\n",
    }
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)
    espalier(
        "run", "g.esp", "far/b.csv", "-c", "title", "--select=title,value", "-o", "texts/k.xlsx"
    ).check_returncode()
    Path("parts").mkdir()
    first = {
        "title": [1.125, 2.0, None],
        "day": [dt.date(2020, 4, 3), dt.date(1500, 1, 1), None],
        "price": pa.array([Decimal("2.490"), None, Decimal("12345678901234567.891")], pa.decimal128(20, 3)),
        "tags": pa.array([[("colour", "red")], [], None], pa.map_(pa.string(), pa.string())),
        "box": [{"sides": [1, 2]}, None, {"sides": []}],
        "raw": [b"\xff\x00", b"a", None],
        "size": pa.array([1, 2, 3], pa.int32()),
        "huge": pa.array([2**64 - 1, 0, None], pa.uint64()),
        "local": pa.array([1, 2, None], pa.timestamp("us")),
    }
    pq.write_table(pa.table(first), "parts/0.parquet")
    later = {"Title": [3.5], "size": [2**40], "late": ["kept"], "at": pa.array([10**15], pa.timestamp("us", "UTC"))}
    pq.write_table(pa.table(later), "parts/1.parquet", use_deprecated_int96_timestamps=True)


def espalier(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([ESPALIER, *arguments], capture_output=True, text=True, check=False)


def canonical(value: Any) -> Any:
    """Drops the null that Parquet has for an absent key. A number is its digits, in whatever type."""
    if isinstance(value, dict):
        return tuple(sorted((key, canonical(item)) for key, item in value.items() if item is not None))
    if isinstance(value, list | tuple):
        return tuple(map(canonical, value))
    if isinstance(value, dt.datetime):
        return value.replace(tzinfo=None)
    is_number = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
    return format(Decimal(str(value)).normalize(), "f") if is_number else value


def lines_of(*paths: Path) -> Counter[bytes]:
    return Counter(line for path in paths for line in path.read_bytes().splitlines())


class SameAsRun(unittest.TestCase):
    spark: SparkSession
    script: Any

    @classmethod
    def setUpClass(cls) -> None:
        espalier("spark", "g.esp", "--locale=de", "--binary=program", "--write=job").check_returncode()
        sys.path.insert(0, "job")
        cls.script = importlib.import_module("espalier_spark")
        settings: dict[str, Any] = {
            "spark.master": "local[2]",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.sql.shuffle.partitions": "2",
            "spark.hadoop.fs.viewfs.mounttable.far.link./data": Path(FOLDER).as_uri(),  # not file: to Spark
        }
        cls.spark = cls.enterClassContext(SparkSession.builder.config(map=settings).getOrCreate())

    def on_spark(self, output: str, *arguments: str) -> tuple[int, str]:
        job = Path(f"{Path(output).name}.job")
        written = espalier("spark", "g.esp", *arguments, "-o", output, "--binary=program", f"--write={job}")
        self.assertEqual(written.returncode, 0, written.stderr)
        with contextlib.redirect_stderr(io.StringIO()) as said:
            return self.script.run_job(self.spark, job), said.getvalue()

    def same_table(self, name: str, status: int, *arguments: str, partitions: int = 2) -> pa.Table:
        for output in (f"{name}.jsonl", f"{name}.parquet"):
            done = espalier("run", "g.esp", *arguments, "-o", f"run-{output}")
            self.assertEqual(done.returncode, status, done.stderr)
        got_status, said = self.on_spark(name, *arguments, f"--partitions={partitions}")
        self.assertEqual(got_status, status, said)

        cells = pq.read_table(f"run-{name}.parquet")
        results = next(i for i, column in enumerate(cells.column_names) if column.endswith("status"))
        want = cells.select(range(results)).to_pylist()
        for row, line in zip(want, Path(f"run-{name}.jsonl").read_bytes().splitlines(), strict=True):
            found = json.loads(line, parse_float=Decimal)
            row |= {key: value for key, value in found.items() if key.endswith(("status", "message", "matches"))}
        got = pq.read_table(name)
        self.assertTrue(want)
        self.assertEqual(got.column_names[:results], cells.column_names[:results])
        got_rows, want_rows = Counter(map(canonical, got.to_pylist())), Counter(map(canonical, want))
        self.assertEqual(list(got_rows - want_rows), list(want_rows - got_rows))
        return got

    def same_triples(self, name: str, status: int, *arguments: str) -> None:
        self.assertEqual(espalier("run", "g.esp", *arguments, "-o", f"run-{name}").returncode, status)
        got_status, said = self.on_spark(name, *arguments)
        self.assertEqual(got_status, status, said)
        self.assertEqual(lines_of(*Path(name).glob("part-*")), lines_of(Path(f"run-{name}")))

    def test_text_files(self) -> None:
        got = self.same_table("text", 3, "texts", "-c", "title", "--locale=en", partitions=4)
        self.assertEqual(got.schema.field("n").type, pa.float64())
        self.same_triples("text.nt", 3, "texts", "-c", "title", "--locale=en")

    def test_encoding_and_several_columns(self) -> None:
        arguments = ["western.csv", "--encoding=windows-1252", "-c", "title", "-c", "3"]
        self.assertIn("5 café", self.same_table("western", 3, *arguments)["title"].to_pylist())
        self.same_triples("western.nt", 3, *arguments, "--subject=sku", "--per=match", "--base=https://example.org/")

    def test_parquet_parts(self) -> None:
        got = self.same_table("typed", 0, "parts", "-c", "title", "--locale=de", partitions=4)
        types = [str(got.schema.field(name).type) for name in ("day", "price", "size", "late", "local", "at")]
        self.assertEqual(
            types, ["date32[day]", "decimal128(20, 3)", "int64", "string", "timestamp[us]", "timestamp[us, tz=UTC]"]
        )

    def test_a_first_batch_over_the_row_limit(self) -> None:
        got = self.same_table("long", 3, "long.jsonl", "-c", "title", "--max-row-bytes=100", partitions=1)
        self.assertEqual(Counter(got["status"].to_pylist()), {"limit": 10_050, "match": 1})

    def test_no_rows(self) -> None:
        self.assertEqual(self.on_spark("none", "header.csv", "-c", "title"), (0, ""))
        got = pq.read_table("none")
        self.assertEqual((got.num_rows, got.column_names), (0, ["id", "title", "status", "message", "matches"]))

    def test_another_file_system(self) -> None:
        status, said = self.on_spark("fetched", "viewfs://far/data/far", "-c", "title", "--partitions=3")
        self.assertEqual(status, 0, said)
        rows = pq.read_table("fetched").sort_by("id").to_pylist()
        self.assertEqual([row["matches"][0]["value"]["value"] for row in rows], [1, 2, 3, 4])
        self.assertEqual(rows[0]["file"], "viewfs://far/data/far/a [1].csv")

    def test_refusals(self) -> None:
        Path("taken").mkdir()
        for output, cause, *arguments in [
            ("no-column", 'lacking/b.csv: there is no column "title"', "lacking", "-c", "title"),
            ("no-subject.nt", 'there is no column "sku"', "far", "-c", "title", "--subject=sku"),
            ("no-file", "there is no file absent.csv", "absent.csv"),
            ("far/inside.csv", "inside the folder far", "far", "-c", "title", "--format=parquet"),
            ("taken", "is a folder|exists already", "far", "-c", "title"),
        ]:
            with self.subTest(output):
                self.assertRegex(espalier("run", "g.esp", *arguments, "-o", output).stderr, cause)
                status, said = self.on_spark(output, *arguments)
                self.assertRegex(said, cause)
                self.assertEqual((status, list(Path(output).glob("*"))), (2, []))

    def test_a_dataframe(self) -> None:
        df = self.spark.createDataFrame(
            [("a", 1.125, "new"), ("b", None, "old")], "id string, `w.kg` double, status string"
        )
        for schema in (None, "array<struct<value: struct<value: double>>>"):
            rows = self.script.parse(df, "w.kg", schema=schema).orderBy("id").collect()
            got = [(row.status, row.status_2, [match.value.value for match in row.matches]) for row in rows]
            self.assertEqual(got, [("new", "match", [1.125]), ("old", "no_match", [])])
        pq.write_table(df.toArrow(), "frame.parquet")
        want = espalier("run", "g.esp", "frame.parquet", "-c", "w.kg", "--subject=id", "--locale=de", "-f", "ntriples")
        lines = [row.value for row in self.script.triples(df, "w.kg", subject="id").collect()]
        self.assertCountEqual(lines, want.stdout.splitlines())
        with self.assertRaisesRegex(Exception, "a row has no subject"):
            self.script.triples(df, "id", subject="w.kg").collect()

    def test_reference_times(self) -> None:
        Path("day.esp").write_text("[Day] = today => now", encoding="utf-8")
        flags = ["--now=2020-02-02", "--now-column=sent", "--binary=program", "--write=day"]
        espalier("spark", "day.esp", *flags).check_returncode()
        df = self.spark.sql("select * from values ('today', date'2026-03-04'), ('today', null) as t(text, sent)")
        rows = self.script.parse(df.coalesce(1), schema="array<struct<value: string>>", folder="day").collect()
        self.assertCountEqual([row.matches[0].value for row in rows], ["2026-03-04", "2020-02-02"])

    def test_submitting(self) -> None:
        arguments = ["g.esp", "texts/b_short.csv", "-c", "title"]
        done = espalier("spark", *arguments, "-o", "sent.nt", "--master=local[1]", "--conf=spark.ui.enabled=false")
        self.assertEqual(done.returncode, espalier("run", *arguments, "-o", "run-sent.nt").returncode, done.stderr)
        self.assertEqual(lines_of(*Path("sent.nt").glob("part-*")), lines_of(Path("run-sent.nt")))


if __name__ == "__main__":
    os.chdir(FOLDER)
    os.environ.update(SPARK_HOME=str(Path(pyspark.__file__).parent), PYSPARK_PYTHON=sys.executable)
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", SPARK_LOCAL_HOSTNAME="127.0.0.1")
    write_inputs()
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]], warnings="ignore")
