"""pandas and Polars. .ci/python runs these with pyarrow, and again without."""

import datetime as dt
import random
from typing import Any

import pandas as pd
import polars as pl

import espalier
from support import WEIGHT, InFolder, command, write

TYPED = """\
[Line] = [Integer] [Decimal] [Date] [Word]+ => {n: Integer, x: Decimal, day: Date, big: Integer > 1, none: nil}
"""
LINES = ["1 2.5 2020-04-03 é", "no", None, "9007199254740993 0.1 1900-01-01 b"]


def cells(series: Any) -> list[Any]:
    return [None if not isinstance(cell, list) and pd.isna(cell) else cell for cell in series]


class Frames(InFolder):
    def test_pandas(self) -> None:
        texts = pd.Series(LINES, index=pd.MultiIndex.from_arrays([list("aabb"), [3, 3, 1, 0]]))
        frame = espalier.compile(TYPED).extract(texts)
        self.assertTrue(frame.index.identical(texts.index))
        kinds = {name: str(frame[name].dtype) for name in ("n", "x", "day", "big", "matches")}
        self.assertEqual(
            kinds, {"n": "Int64", "x": "float64", "day": "datetime64[us]", "big": "boolean", "matches": "Int64"}
        )
        self.assertEqual(cells(frame["status"]), ["match", "no_match", "no_match", "match"])
        self.assertEqual(cells(frame["n"]), [1, None, None, 9007199254740993])
        self.assertEqual(cells(frame["x"]), [2.5, None, None, 0.1])
        self.assertEqual(cells(frame["day"]), [dt.datetime(2020, 4, 3), None, None, dt.datetime(1900, 1, 1)])
        self.assertEqual(cells(frame["big"]), [False, None, None, True])
        self.assertEqual(cells(frame["none"]), [None] * 4)
        frame.iloc[1] = frame.iloc[0]  # no column is read-only
        self.assertEqual(cells(frame["n"])[:2], [1, 1])

    def test_polars(self) -> None:
        frame = espalier.compile(TYPED).extract(pl.Series(LINES))
        kinds = [frame.schema[name] for name in ("status", "n", "x", "day", "big", "none")]
        self.assertEqual(kinds, [pl.String, pl.Int64, pl.Float64, pl.Date, pl.Boolean, pl.Null])
        self.assertEqual(frame.to_dicts(), espalier.compile(TYPED).extract(LINES))

    def test_timestamps(self) -> None:
        dates = espalier.load("std/date")
        for texts, want in [
            (["4 March 2006 17:30", "5 March 2006"], [dt.datetime(2006, 3, 4, 17, 30), dt.datetime(2006, 3, 5)]),
            (["4 March 2006 17:30 EST", ""], [dt.datetime(2006, 3, 4, 22, 30, tzinfo=dt.timezone.utc), None]),
            (["4 March 2006 17:30 EST", "4 March 2006 17:30"], ["2006-03-04T17:30-05:00", "2006-03-04T17:30"]),
            (["March 2006", "5 March 2006"], ["2006-03", "2006-03-05"]),
        ]:
            with self.subTest(texts):
                self.assertEqual(cells(dates.extract(pd.Series(texts))["value"]), want)
                self.assertEqual(dates.extract(pl.Series(texts))["value"].to_list(), want)
                self.assertEqual([row["value"] for row in dates.extract(texts)], want)

    def test_columns_are_those_of_parquet(self) -> None:
        items = {"a": "1", "b": "2.5", "c": "true", "d": "'2020-04-03'", "e": "'é'", "f": "nil", "g": "[1, 2]"}
        items |= {"h": "9007199254740993", "i": "false"}
        write("any.esp", "[S] = [Item]* => 0\n" + "".join(f"[Item] = {k} => {v}\n" for k, v in items.items()))
        grammar = espalier.load("any.esp")
        for seed in range(40):
            rng = random.Random(seed)
            words, most = rng.sample(sorted(items), rng.randint(1, 3)), rng.choice([1, 1, 3])
            texts = pl.Series("text", [" ".join(rng.choices(words, k=rng.randint(0, most))) for _ in range(30)])
            texts.to_frame().write_parquet("in.parquet")
            command("run", "any.esp", "in.parquet", "-o", "out.parquet")
            want, got = pl.read_parquet("out.parquet")["Item"], grammar.extract(texts)["Item"]
            with self.subTest(seed=seed):
                self.assertEqual(got.to_list(), want.to_list())
                self.assertEqual(got.dtype, want.dtype if want.count() else pl.Null)
                self.assertEqual([row["Item"] for row in grammar.extract(texts.to_list())], want.to_list())

    def test_any_column_of_texts(self) -> None:
        grammar, texts = espalier.compile(WEIGHT), ["1 kg", "é 2 kg", None, "4 kg"]
        columns = [pd.Series(texts, dtype=kind)[1:] for kind in (None, object, "string", "category")]
        columns += [pl.Series(texts, dtype=kind)[1:] for kind in (pl.String, pl.Categorical)]
        columns += [pd.concat([pd.Series(texts[1:2]), pd.Series(texts[2:])]), pd.Series(["2 kg", 3, "4 kg"])]
        columns += [pd.Series(["1 kg", "2 kg", "", "4 kg"])[1:], pl.Series(texts[1:2]).append(pl.Series(texts[2:]))]
        for i, column in enumerate(columns):
            with self.subTest(i):
                self.assertEqual(cells(grammar.extract(column)["value"]), [2, None, 4])
                self.assertEqual(grammar.extract(column[:0]).shape, (0, 7))

    def test_a_column_of_numbers(self) -> None:
        grammar, numbers = espalier.compile("[N] = [Decimal]", locale="de"), [1.125, 1.1, None]
        for column in (
            pd.Series(numbers, dtype="float32"),
            pd.Series(numbers, dtype="Float64"),
            pl.Series(numbers, dtype=pl.Float32),
        ):
            self.assertEqual(cells(grammar.extract(column)["value"]), numbers)

    def test_every_match_repeats_the_index(self) -> None:
        frame = espalier.compile(WEIGHT).extract(pd.Series(["3 lbs / 7kg", "none"], index=["a", "b"]), every=True)
        self.assertEqual(list(zip(frame.index, cells(frame["value"]), strict=True)), [("a", 3), ("a", 7), ("b", None)])

    def test_a_grammars_names_are_kept_apart_from_ours(self) -> None:
        grammar = espalier.compile("[S] = a => {status: 404, message: 'gone', row: 7}")
        [row] = grammar.extract(pd.Series(["a"]), every=True).to_dict("records")
        self.assertEqual(
            row, {"status": "match", "status_2": 404, "message": "gone", "row": 7, "matches": 1, "message_2": None}
        )

    def test_a_column_of_reference_times(self) -> None:
        dates, rows = (
            espalier.load("std/date"),
            pd.DataFrame({"text": "yesterday", "sent": pd.to_datetime(["2026-03-04", None])}),
        )
        self.assertEqual(cells(dates.extract(rows["text"], now=rows["sent"])["value"]), [dt.datetime(2026, 3, 3), None])
        with self.assertRaisesRegex(ValueError, "different indexes"):
            dates.extract(rows["text"], now=rows["sent"][::-1])

    def test_score(self) -> None:
        rows = {
            "text": ["3 April 2020", "none", "4 April 2020"],
            "day": [dt.date(2020, 4, 3), None, dt.date(2020, 4, 5)],
        }
        for frame in pl.DataFrame(rows), pd.DataFrame(rows).astype({"day": "datetime64[us]"}):
            score = espalier.load("std/date").score(frame, expect={"value": "day"})
            self.assertEqual((score["rows_right"], score["f1"]), (2, 50))
