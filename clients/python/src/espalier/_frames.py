"""The program's columns of results, as a frame of the caller's kind. table.Array in core/table has their layout."""

from __future__ import annotations

import datetime
import sys
from itertools import pairwise
from typing import Any, NamedTuple

from ._inputs import arrow, is_a

_EPOCH = datetime.datetime(1970, 1, 1)


class Array(NamedTuple):
    name: str
    type: str
    is_list: bool
    cells: int
    items: int
    cell_validity: bytes
    cell_offsets: bytes
    validity: bytes
    offsets: bytes
    data: bytes

    def to_arrow(self, pa: Any) -> Any:
        if self.type == "null":
            return pa.nulls(self.cells)
        kind = {
            "string": pa.large_string(),
            "date": pa.date32(),
            "timestamp": pa.timestamp("us"),
            "instant": pa.timestamp("us", "UTC"),
        }.get(self.type) or pa.type_for_alias(self.type)
        buffers = [self.validity, self.offsets, self.data] if self.offsets else [self.validity, self.data]
        items = pa.Array.from_buffers(kind, self.items, list(map(pa.py_buffer, buffers)))
        if not self.is_list:
            return items
        buffers = [pa.py_buffer(self.cell_validity), pa.py_buffer(self.cell_offsets)]
        return pa.Array.from_buffers(pa.large_list(kind), self.cells, buffers, children=[items])

    def to_list(self) -> list[Any]:
        if self.type == "null":
            return [None] * self.cells
        items = _with_nulls(self._values(), self.validity)
        if not self.is_list:
            return items
        return _with_nulls([items[start:end] for start, end in _spans(self.cell_offsets)], self.cell_validity)

    def _values(self) -> list[Any]:
        data = memoryview(self.data)
        match self.type:
            case "string":
                return [self.data[start:end].decode() for start, end in _spans(self.offsets)]
            case "bool":
                return [bit == "1" for bit in _bits(self.data)[: self.items]]
            case "float64":
                return list(data.cast("d"))
            case "int64":
                return list(data.cast("q"))
            case "date":
                return [_EPOCH.date() + datetime.timedelta(days) for days in data.cast("i")]
        epoch = _EPOCH.replace(tzinfo=datetime.timezone.utc) if self.type == "instant" else _EPOCH
        return [epoch + datetime.timedelta(microseconds=count) for count in data.cast("q")]


def _spans(offsets: bytes) -> pairwise[tuple[int, int]]:
    return pairwise(memoryview(offsets).cast("q"))


def _bits(bitmap: bytes) -> str:
    return f"{int.from_bytes(bitmap, 'little'):0{8 * len(bitmap)}b}"[::-1]


def _with_nulls(values: list[Any], validity: bytes) -> list[Any]:
    return [value if bit == "1" else None for value, bit in zip(values, _bits(validity), strict=False)]


def frame_like(column: Any, heads: list[dict[str, Any]], parts: list[bytes], every: bool) -> Any:
    """With every, the last array has the number of each line's row."""
    arrays = [
        Array(head["name"], head["type"], head["list"], head["cells"], head["items"], *parts[5 * i : 5 * i + 5])
        for i, head in enumerate(heads)
    ]
    if is_a(column, "pandas", "Series"):
        pd, index = sys.modules["pandas"], column.index
        if every:
            index = index.take(sys.modules["numpy"].frombuffer(arrays.pop().data, "int64") - 1)
        frame = pd.DataFrame({array.name: _pandas_column(pd, array) for array in arrays}, copy=False)
        frame.index = index
        return frame
    if is_a(column, "polars", "Series"):
        pl = sys.modules["polars"]
        return pl.DataFrame([_polars_column(pl, array) for array in arrays])
    names = [array.name for array in arrays]
    return [dict(zip(names, cells, strict=True)) for cells in zip(*(array.to_list() for array in arrays), strict=True)]


def _pandas_column(pd: Any, array: Array) -> Any:
    np, pa = sys.modules["numpy"], arrow()
    if array.type == "null":
        return pd.Series(np.full(array.cells, None), dtype=object, copy=False)
    if array.is_list:
        return pd.Series(array.to_list(), dtype=object)
    if array.type == "string":
        return array.to_arrow(pa).to_pandas() if pa else pd.Series(array.to_list())

    def bits(bitmap: bytes) -> Any:
        return np.unpackbits(np.frombuffer(bitmap, "uint8"), count=array.items, bitorder="little").view(bool)

    valid = bits(array.validity)
    match array.type:
        case "bool":
            return pd.arrays.BooleanArray(bits(array.data), ~valid)
        case "int64":
            return pd.arrays.IntegerArray(np.frombuffer(array.data, "int64").copy(), ~valid)
        case "float64":
            return np.where(valid, np.frombuffer(array.data, "float64"), np.nan)
        case "date":
            times = np.frombuffer(array.data, "int32").astype("datetime64[D]").astype("datetime64[us]")
        case _:
            times = np.frombuffer(array.data, "datetime64[us]")
    series = pd.Series(np.where(valid, times, np.datetime64("NaT", "us")))
    return series.dt.tz_localize("UTC") if array.type == "instant" else series


def _polars_column(pl: Any, array: Array) -> Any:
    if pa := arrow():
        return pl.Series(array.name, array.to_arrow(pa))
    return pl.Series(array.name, array.to_list())
