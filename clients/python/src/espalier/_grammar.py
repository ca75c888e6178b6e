"""Grammars, and the three ways to get one."""

from __future__ import annotations

import datetime
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, overload

from ._errors import Diagnostic
from ._frames import frame_like
from ._inputs import as_column, column_parts, labelled, one_time
from ._options import Options, checked, flags, label_flags
from ._results import Result, Results
from ._workers import Setting, Snapshot, call

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl
    from typing_extensions import Unpack

Path: TypeAlias = "str | os.PathLike[str]"
Now: TypeAlias = "str | datetime.date | None"
Nows: TypeAlias = "Now | Iterable[Any]"
Rows: TypeAlias = "Path | Iterable[Mapping[str, Any]] | pl.DataFrame | pd.DataFrame"


class Grammar:
    """A compiled grammar, from `load`, `compile` or `learn`.

    It never changes, whatever becomes of its files. Threads can share it, and it can be pickled. Each method
    takes `now`, which says when the texts were written, and `Options`; they override the grammar's own.
    """

    name: str
    source: str
    warnings: list[Diagnostic]

    def __init__(
        self, name: str, source: str | None, now: Now, options: Options, token: str | None = None, **library: object
    ) -> None:
        self._options, self._now, self._snapshot = checked(options), one_time(now), Snapshot()
        if self._now is None:
            raise TypeError("a grammar takes one reference time; give a column of them to extract")
        answer = call(
            "load",
            self._snapshot,
            [] if source is None else [source.encode()],
            Setting.current(token),
            name=name,
            flags=flags(**self._options, **library),
            now=self._now,
        )
        self.name, self.source, self.warnings = name, answer.value, answer.diagnostics
        [self._snapshot.content] = answer.parts

    def __repr__(self) -> str:
        return f"<espalier.Grammar {self.name}>"

    def _request(self, column: Any, now: Nows, options: Options) -> dict[str, Any]:
        time = one_time(now)
        return {
            "parts": column_parts(column, now if time is None else None),
            "now": time or self._now,
            "flags": flags(**self._options | checked(options)),
        }

    def parse(self, text: str, *, now: Now = None, **options: Unpack[Options]) -> Result:
        """Returns all that the grammar finds in a text, as a row of `espalier run`'s JSONL."""
        if not isinstance(text, str):
            raise TypeError(f"parse takes one text, not {type(text).__name__}; for a column, call extract or show")
        return Result(json.loads(call("parse", self._snapshot, **self._request([text], now, options)).parts[0]))

    def show(self, texts: Iterable[Any], *, now: Nows = None, **options: Unpack[Options]) -> Results:
        """Returns what `parse` does for each of some texts. A notebook shows them as a coloured table."""
        [lines] = call("parse", self._snapshot, **self._request(as_column(texts), now, options)).parts
        return Results(Result(json.loads(line)) for line in lines.splitlines())

    @overload
    def extract(
        self, texts: Sequence[Any], *, every: bool = False, now: Nows = None, **options: Unpack[Options]
    ) -> list[dict[str, Any]]: ...
    @overload
    def extract(
        self, texts: pl.Series, *, every: bool = False, now: Nows = None, **options: Unpack[Options]
    ) -> pl.DataFrame: ...
    @overload
    def extract(
        self, texts: pd.Series, *, every: bool = False, now: Nows = None, **options: Unpack[Options]
    ) -> pd.DataFrame: ...
    def extract(self, texts: Any, *, every: bool = False, now: Nows = None, **options: Unpack[Options]) -> Any:
        """Returns a typed frame of the same kind, length and index as the texts. A list gives a list of dicts.

        Its columns are status, the values and captures of each row's first match, the number of matches, and
        the message of a row that failed. With `every`, a row has a line for each of its matches.
        `now` may be a column with a reference time for each text.
        """
        column = as_column(texts)
        answer = call("extract", self._snapshot, every=every, **self._request(column, now, options))
        return frame_like(column, answer.value, answer.parts, every)

    def score(
        self,
        rows: Rows,
        *,
        column: str | None = None,
        expect: Mapping[str, str] | None = None,
        now: Now = None,
        now_column: str | None = None,
        **options: Unpack[Options],
    ) -> dict[str, Any]:
        """Returns precision, recall and F1 in percent, as `espalier score --json` does.

        `column` holds the texts. `expect` names the column that holds each field's right values; without it,
        the labels are in the column spans.
        """
        if (time := one_time(now)) is None:
            raise TypeError("score takes one reference time; name a column of them with now_column")
        name, content = labelled(rows)
        given = flags(**self._options | checked(options)) + label_flags(column, expect, now_column)
        request = {"name": name, "flags": given, "now": time or self._now}
        return dict(call("score", self._snapshot, [content], Setting.current(), **request).value)


class LearnedGrammar(Grammar):
    """A grammar from `learn`. Its `report` says how far it can be trusted, and what to label next."""

    report: dict[str, Any]


def load(
    name: Path,
    *,
    db: Path | None = None,
    server: str | None = None,
    token: str | None = None,
    allow_http: bool = False,
    now: Now = None,
    **options: Unpack[Options],
) -> Grammar:
    """Compiles a grammar file, a standard grammar such as "std/weight", or a library's such as "weights@3".

    The library is the database `db`, or that of `server`, or else your own. `token` is by default
    ESPALIER_TOKEN. `now` and the options hold for every call of the grammar that does not give its own.
    """
    library = {"db": db and os.fspath(db), "server": server, "allow_http": allow_http}
    return Grammar(os.fspath(name), None, now, options, token, **library)


def compile(
    source: str,
    *,
    notation: str = "esp",
    db: Path | None = None,
    server: str | None = None,
    token: str | None = None,
    allow_http: bool = False,
    now: Now = None,
    **options: Unpack[Options],
) -> Grammar:
    """Compiles a grammar's source. `notation` is the extension that its file would have, such as "regex".

    Its imports are found from the working folder, and in the library that `db` or `server` names.
    """
    if not isinstance(source, str):
        raise TypeError(f"compile takes a grammar's source, not {type(source).__name__}; for a file, call load")
    library = {"db": db and os.fspath(db), "server": server, "allow_http": allow_http}
    return Grammar(f"grammar.{notation}", source, now, options, token, **library)


def learn(
    rows: Rows,
    *,
    column: str | None = None,
    expect: Mapping[str, str] | None = None,
    corpus: Iterable[Any] = (),
    locale: str | None = None,
) -> LearnedGrammar:
    """Writes a grammar from a few labelled rows, given as for `Grammar.score`. `corpus` has unlabelled texts."""
    name, content = labelled(rows)
    parts, given = [content, *column_parts(as_column(corpus))], flags(locale=locale) + label_flags(column, expect)
    report = call("learn", Snapshot(), parts, Setting.current(), name=name, flags=given).value
    grammar = LearnedGrammar("learned.esp", report.pop("source"), None, {})
    grammar.report = report
    return grammar
