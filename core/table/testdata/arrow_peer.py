"""pyarrow's side of the integration tests.

write FOLDER    writes one table in many ways, as FOLDER/NAME.parquet
compare FOLDER  fails unless each NAME.out starts with the columns of NAME.parquet
show FILE       prints a file's types and its first row
"""

import sys
from datetime import UTC, date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

WAYS: dict[str, dict[str, Any]] = {
    **{codec: {"compression": codec} for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4")},
    "version2": {"data_page_version": "2.0", "write_page_checksum": True},
    "small": {
        "row_group_size": 70,
        "data_page_size": 64,
        "write_batch_size": 7,
        "use_dictionary": False,
    },
    "encodings": {
        "use_dictionary": False,
        "store_decimal_as_integer": True,
        "column_encoding": {
            "text": "DELTA_BYTE_ARRAY",
            "bytes": "DELTA_LENGTH_BYTE_ARRAY",
            "small": "DELTA_BINARY_PACKED",
            "double": "BYTE_STREAM_SPLIT",
            "flag": "RLE",
        },
    },
}


def column(value: object, kind: pa.DataType) -> pa.Array:
    return pa.array([value, None] * 100, kind)


def sample() -> pa.Table:
    day = datetime(2020, 4, 3, 14, 30, tzinfo=UTC)
    return pa.table(
        {
            "text": column("Rice 2 kg", pa.string()),
            "small": column(-8, pa.int8()),
            "unsigned": column(2**64 - 1, pa.uint64()),
            "half": column(1.5, pa.float32()).cast(pa.float16()),
            "double": column(1.125, pa.float64()),
            "price": column(Decimal("10.50"), pa.decimal128(9, 2)),
            "long": column(Decimal("-12345678901234567890.123456789"), pa.decimal128(38, 9)),
            "flag": column(True, pa.bool_()),
            "day": column(date(1948, 4, 3), pa.date32()),
            "clock": column(time(14, 30), pa.time32("ms")),
            "local": column(day.replace(tzinfo=None), pa.timestamp("ns")),
            "instant": column(day, pa.timestamp("us", "UTC")),
            "bytes": column(b"\xff\x00", pa.binary()),
            "nothing": column(None, pa.null()),
            "no_day": column(None, pa.date32()),
            "labels": column([("colour", "red"), ("size", None)], pa.map_(pa.string(), pa.string())),
            "by_number": column([(1, [date(2020, 4, 3)])], pa.map_(pa.int32(), pa.list_(pa.date32()))),
            "lists": column([[1, None], [], None], pa.list_(pa.list_(pa.int64()))),
            "part": column(
                {"z": "a", "a": None},
                pa.struct([("z", pa.string()), ("a", pa.float64())]),
            ),
        }
    )


def write(folder: Path) -> None:
    table = sample()
    for name, options in WAYS.items():
        pq.write_table(table, folder / f"{name}.parquet", **options)
    pq.write_table(table.slice(0, 0), folder / "empty")
    pq.write_table(
        table.select(["text", "instant"]),
        folder / "int96",
        use_deprecated_int96_timestamps=True,
    )


def compare(folder: Path) -> None:
    for name in WAYS:
        want, got = (
            pq.read_table(folder / f"{name}.parquet"),
            pq.read_table(folder / f"{name}.out"),
        )
        for field in want.schema:
            if not got[field.name].equals(want[field.name]):
                sys.exit(f"{name}: {field} became {got.schema.field(field.name)}, {got[field.name][:2]}")


def show(path: Path) -> None:
    table = pq.read_table(path)
    for field in table.schema:
        print(field.name, field.type, table[field.name][0].as_py())


if __name__ == "__main__":
    {"write": write, "compare": compare, "show": show}[sys.argv[1]](Path(sys.argv[2]))
