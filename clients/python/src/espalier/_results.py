"""Results as in JSONL, which show their matches coloured in a notebook."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from html import escape
from itertools import pairwise
from typing import Any

_HUES = (212, 140, 28, 282, 340, 178)
_MAX_CHARACTERS = 2000  # of a text that are shown
_MAX_VALUES = 20  # of a capture that are shown

_CELL = "text-align:left;vertical-align:top;white-space:pre-wrap"
_MATCH = "border-bottom:2px solid #888"


class Result(dict[str, Any]):
    """A text's result, with the keys that a row has in JSONL: text, status, matches and maybe message."""

    def _repr_html_(self) -> str:
        return _table([self])


class Results(list[Result]):
    """The results of several texts."""

    def _repr_html_(self) -> str:
        return _table(self)


def _table(results: Sequence[Result]) -> str:
    names = dict.fromkeys(name for result in results for match in result["matches"] for name in match["captures"])
    colours = {name: f"background:hsla({_HUES[i % len(_HUES)]},80%,55%,.3)" for i, name in enumerate(names)}
    lines = [_line("th", ["text", "status", "value", *(_mark(name, name, colours[name]) for name in names)])]
    for result in results:
        matches, status = result["matches"], ": ".join(result[key] for key in ("status", "message") if key in result)
        columns = [matches, *([found for match in matches for found in match["captures"][name]] for name in names)]
        lines.append(_line("td", [_marked_text(result, colours), escape(status), *map(_values, columns)]))
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'  # or $ starts a formula


def _line(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="{_CELL}">{cell}</{tag}>' for cell in cells) + "</tr>"


def _mark(text: str, title: str, style: str) -> str:
    return f'<mark title="{escape(title)}" style="color:inherit;padding:0;{style}">{escape(text)}</mark>'


def _shorten(text: str) -> str:
    return text if len(text) <= _MAX_CHARACTERS else text[:_MAX_CHARACTERS] + "…"


def _values(found: list[dict[str, Any]]) -> str:
    lines = [_shorten(str(item["value"])) for item in found[:_MAX_VALUES]]
    return escape("\n".join(lines + ["…"] * (len(found) > _MAX_VALUES)))


def _marked_text(result: Result, colours: dict[str, str]) -> str:
    """Underlines each match, and gives each stretch of it the colour of the smallest capture there."""
    text = _shorten(result["text"])
    spans = [(match["start"], match["end"], "") for match in result["matches"]]
    for match in result["matches"]:
        spans += [(at["start"], at["end"], name) for name, found in match["captures"].items() for at in found]
    names: dict[int, str] = {}  # by the position of a character
    for start, end, name in sorted(spans, key=lambda span: span[0] - span[1]):
        names |= dict.fromkeys(range(start, min(end, _MAX_CHARACTERS)), name)
    colour = defaultdict(lambda: "background:hsla(50,90%,55%,.3)", colours)
    cuts = [0, *(i for i in range(1, len(text)) if names.get(i) != names.get(i - 1)), len(text)]
    return "".join(
        _mark(text[start:end], names[start], f"{colour[names[start]]};{_MATCH}")
        if start in names
        else escape(text[start:end])
        for start, end in pairwise(cuts)
    )
