"""Columns and labelled rows, as the program takes them. No library is imported that the caller has not."""

from __future__ import annotations

import datetime
import json
import numbers
import os
import sys
from array import array
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from itertools import accumulate
from typing import Any

from ._workers import Part


def is_a(value: object, library: str, *kinds: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, tuple(getattr(module, kind) for kind in kinds))


def arrow() -> Any:
    """Returns pyarrow, or None. Without it, cells are converted one by one."""
    try:
        import pyarrow
    except ImportError:
        return None
    return pyarrow


def _is_null(cell: Any) -> bool:
    if cell is None or ((pandas := sys.modules.get("pandas")) and cell is pandas.NA):
        return True
    return not isinstance(cell, str) and not hasattr(cell, "__len__") and bool(cell != cell)  # NaN, NaT


def one_time(now: object) -> str | None:
    """Returns a reference time as text, "" for none, and None if it is a column of them."""
    if _is_null(now):
        return ""
    return _text_of(now) if isinstance(now, str) or not isinstance(now, Iterable) else None


def _text_of(cell: object) -> str:
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, bool) or is_a(cell, "numpy", "bool_"):
        return str(cell).lower()
    if isinstance(cell, str | numbers.Real | Decimal) or is_a(cell, "numpy", "datetime64"):
        return str(cell)
    raise TypeError(f"a cell must be a text, a number, a date or null, not {type(cell).__name__}")


def as_column(values: Any) -> Any:
    """Returns a Series as it is, and any other column as a list."""
    if is_a(values, "pandas", "Series") or is_a(values, "polars", "Series"):
        return values
    is_table = is_a(values, "pandas", "DataFrame") or is_a(values, "polars", "DataFrame")
    if is_table or isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        hint = 'choose a column, as in df["title"]' if is_table else "for one text, call parse"
        raise TypeError(f"expected a Series or a list of texts, not {type(values).__name__}; {hint}")
    return values.to_pylist() if is_a(values, "pyarrow", "Array", "ChunkedArray") else list(values)


def column_parts(texts: Any, nows: Any = None) -> list[Part]:
    """Lays out a column and its reference times, as newColumnRows in cli/bridge_rows.go reads them."""
    if nows is None:
        return [*_lay_out(texts), b"", b""]
    nows = as_column(nows)
    if len(nows) != len(texts):
        raise ValueError(f"now has {len(nows)} rows, and the texts have {len(texts)}")
    if is_a(nows, "pandas", "Series") and is_a(texts, "pandas", "Series") and not nows.index.equals(texts.index):
        raise ValueError("now and the texts have different indexes")
    return [*_lay_out(texts), *_lay_out(nows)[:2]]


def _lay_out(column: Any) -> list[Part]:
    """Returns the offsets and the data of the texts, and which of them are numbers. A null is the empty text."""
    if (strings := _as_arrow(column)) is not None:
        _, offsets, data = strings.buffers()
        return [memoryview(offsets).cast("B")[8 * strings.offset :][: 8 * (len(strings) + 1)], data or b"", b""]
    if is_a(column, "pandas", "Series"):
        column = column.array  # whose items keep their precision: 1.1 in 32 bits is 1.1
    elif is_a(column, "polars", "Series") and column.dtype == sys.modules["polars"].Float32:
        column = column.cast(str).cast(float)
    texts, is_number = [], bytearray(len(column))
    for i, cell in enumerate(column):
        if isinstance(cell, str):
            texts.append(cell.encode(errors="surrogatepass"))  # which makes it the error of its row
        else:
            texts.append(b"" if _is_null(cell) else _text_of(cell).encode())
            is_number[i] = isinstance(cell, numbers.Real | Decimal)
    return [array("q", accumulate(map(len, texts), initial=0)).tobytes(), b"".join(texts), is_number]


def _as_arrow(column: Any) -> Any:
    """Returns a Series of strings as one array with no nulls, and None for any other column."""
    if isinstance(column, list) or not len(column) or not (pa := arrow()):
        return None
    try:
        strings = column.to_arrow() if is_a(column, "polars", "Series") else pa.array(column, from_pandas=True)
    except (pa.ArrowException, UnicodeError, OverflowError):
        return None
    kind = strings.type.value_type if pa.types.is_dictionary(strings.type) else strings.type
    if kind not in (pa.string(), pa.large_string()):
        return None
    if strings.type != pa.large_string():
        strings = strings.cast(pa.large_string())
    if strings.null_count:
        strings = strings.fill_null("")
    return strings.combine_chunks() if isinstance(strings, pa.ChunkedArray) else strings


def labelled(rows: Any) -> tuple[str, bytes]:
    """Returns the name of a file of labelled rows, or else the rows as JSON."""
    if isinstance(rows, str | os.PathLike):
        return os.fspath(rows), b""
    if is_a(rows, "pandas", "DataFrame"):
        names, columns = rows.columns, [_days_as_dates(column).array for _, column in rows.items()]
        rows = (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))
    elif is_a(rows, "polars", "DataFrame"):
        rows = rows.iter_rows(named=True)
    lines = []
    for row in rows:
        if not isinstance(row, Mapping):
            raise TypeError(f"labelled rows are a DataFrame, a list of dicts or a file, not of {type(row).__name__}")
        lines.append(_json(row))
    return "", ("[" + ",\n".join(lines) + "]").encode()


def _days_as_dates(column: Any) -> Any:
    """pandas keeps a day as its midnight."""
    is_naive_time = sys.modules["pandas"].api.types.is_datetime64_dtype(column)
    return column.dt.date if is_naive_time and column.equals(column.dt.normalize()) else column


def _json(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{json.dumps(str(key))}:{_json(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple) or is_a(value, "numpy", "ndarray"):
        return "[" + ",".join(map(_json, value)) + "]"
    if _is_null(value):
        return "null"
    if isinstance(value, numbers.Real | Decimal) or is_a(value, "numpy", "bool_"):
        return text if "inf" not in (text := str(value).lower()) else json.dumps(text)
    return json.dumps(value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value))
