#!/usr/bin/python3
"""Times Lark's Earley parser building its packed forest."""

import gc
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from time import process_time

from lark import Lark, Token, UnexpectedInput
from lark.lexer import Lexer

Rules = dict[str, list[list[str]]]


def read_text(path: str) -> str:
    data = Path(path).read_bytes()
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def read_cfg(text: str) -> tuple[str, Rules]:
    """Returns the start symbol and {lhs: [rhs, ...]}. Terminals begin with '"'."""
    start = None
    rules: Rules = {}
    for line in map(str.strip, re.sub(r"\\[ \t\r]*\n", " ", text).split("\n")):
        if line.startswith("%start"):
            start = line.split()[1]
        elif line and not line.startswith("#"):
            lhs, body = line.split("->", 1)
            choices = rules.setdefault(lhs.strip(), [])
            choices.append([])
            for part in re.findall(r""""[^"]*"|'[^']*'|\||[^\s|]+""", body):
                if part == "|":
                    choices.append([])
                else:
                    choices[-1].append('"' + part[1:-1] if part[0] in "\"'" else part)
    return start or next(iter(rules)), rules


def to_lark(rules: Rules) -> tuple[str, dict[str, str]]:
    """Returns the grammar in Lark's notation, and Lark's name for each symbol.

    A nonterminal with no rules becomes a terminal that no word matches.
    """
    names = {lhs: f"n{i}" for i, lhs in enumerate(rules)}
    lines = []
    for lhs, choices in rules.items():
        bodies = [" ".join(names.setdefault(s, f"T{len(names)}") for s in rhs) for rhs in choices]
        lines.append(f"{names[lhs]}: {' | '.join(bodies)}")
    lines += [f"%declare {name}" for name in names.values() if name[0] == "T"]
    return "\n".join(lines), names


class ListLexer(Lexer):  # type: ignore[misc]  # Lark is not installed for the check
    """Passes a ready list of tokens through."""

    def __init__(self, _conf: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:
        return iter(tokens)


def accepts(parser: Lark, tokens: list[Token]) -> bool:
    try:
        parser.parse(tokens)
    except UnexpectedInput:
        return False
    return True


def main(grammar_path: str, sentences_path: str) -> None:
    start, rules = read_cfg(read_text(grammar_path))
    source, names = to_lark(rules)
    sentences = [line.split() for line in read_text(sentences_path).split("\n") if line.strip()]
    inputs = [
        [Token(names['"' + word], word) for word in words]
        for words in sentences
        if all('"' + word in names for word in words)
    ]

    began = process_time()
    parser = Lark(source, start=names[start], parser="earley", lexer=ListLexer, ambiguity="forest")
    ready = process_time()
    gc.freeze()  # Do not time the collector rescanning the grammar.
    accepted = sum(accepts(parser, tokens) for tokens in inputs)
    ended = process_time()

    print(
        json.dumps(
            {
                "peer": "lark",
                "compile_s": round(ready - began, 6),
                "parse_s": round(ended - ready, 6),
                "sentences": len(sentences),
                "accepted": accepted,
            }
        ),
        flush=True,
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: lark_peer.py GRAMMAR.cfg SENTENCES.txt")
    main(*sys.argv[1:])
