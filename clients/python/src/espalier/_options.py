"""Keyword arguments, and the flags of the program that they stand for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The flags of `espalier run` with these names. None leaves one unset."""

    locale: str | None
    root: str | None
    mode: Literal["full", "search"] | None
    tokenizer: str | None
    input: Literal["text", "html"] | None
    overlap: Literal["longest", "all"] | None
    explain: bool | None
    count: bool | None
    trees: int | None
    workers: int | None
    max_row_bytes: int | str | None
    max_steps: int | None
    max_memory: int | str | None
    max_grammar_bytes: int | str | None
    max_nesting: int | None
    max_import_depth: int | None


def checked(options: Options) -> dict[str, object]:
    """Returns the options that are set."""
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {min(unknown)!r}; there are {', '.join(Options.__annotations__)}")
    return {name: value for name, value in options.items() if value is not None}


def flags(**options: object) -> list[str]:
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]


def label_flags(column: str | None, expect: Mapping[str, str] | None, now_column: str | None = None) -> list[str]:
    if not isinstance(expect, Mapping | None):
        raise TypeError('expect names a column for each field, as in {"grams": "net_weight"}')
    return [*flags(column=column, now_column=now_column), *(f"--expect={f}={c}" for f, c in (expect or {}).items())]
