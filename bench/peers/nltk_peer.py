#!/usr/bin/python3
"""Times NLTK's fastest chart parser filling its chart; no trees are read out."""

import gc
import json
import sys
from pathlib import Path
from time import process_time

from nltk.grammar import CFG, read_grammar, standard_nonterm_parser
from nltk.parse import ChartParser, IncrementalBottomUpLeftCornerChartParser, IncrementalLeftCornerChartParser


def read_text(path: str) -> str:
    data = Path(path).read_bytes()
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def accepts(parser: ChartParser, words: list[str]) -> bool:
    chart = parser.chart_parse(words)
    start = parser.grammar().start()
    return any(True for _ in chart.select(start=0, end=len(words), lhs=start, is_complete=True))


def main(grammar_path: str, sentences_path: str) -> None:
    start, rules = read_grammar(read_text(grammar_path), standard_nonterm_parser)
    sentences = [line.split() for line in read_text(sentences_path).split("\n") if line.strip()]
    known = {symbol for rule in rules for symbol in rule.rhs() if isinstance(symbol, str)}
    inputs = [words for words in sentences if known.issuperset(words)]

    began = process_time()
    grammar = CFG(start, rules)
    if grammar.is_nonempty():
        parser = IncrementalLeftCornerChartParser(grammar)
    else:  # The faster one refuses grammars with empty rules.
        parser = IncrementalBottomUpLeftCornerChartParser(grammar)
    ready = process_time()
    gc.freeze()  # Do not time the collector rescanning the grammar.
    accepted = sum(accepts(parser, words) for words in inputs)
    ended = process_time()

    print(
        json.dumps(
            {
                "peer": "nltk",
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
        sys.exit("usage: nltk_peer.py GRAMMAR.cfg SENTENCES.txt")
    main(*sys.argv[1:])
