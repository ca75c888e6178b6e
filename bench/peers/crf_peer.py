#!/usr/bin/env python3
"""Learns spans with a linear-chain CRF: crf_peer.py TRAIN.jsonl TEST.jsonl

Rows are {"text": ..., "spans": [{"label": ..., "start": ..., "end": ...}]}, with offsets in code
points. Prints each row of TEST with the spans that it predicts; those in TEST are not read.
It uses no word lists and no unlabelled text. Needs python-crfsuite (conda-forge; 0.9.12 was tried).
"""

import json
import re
import sys
import tempfile
from pathlib import Path
from typing import Any, TypedDict

import pycrfsuite

TOKEN = re.compile(r"[^\W\d_¼-¾⅐-⅞]+|\d+|\S")  # letters, digits, or one other character
SETTINGS = {"c1": 0.0, "c2": 0.01, "max_iterations": 100, "feature.possible_transitions": True}


class Span(TypedDict):
    label: str
    start: int
    end: int


class Row(TypedDict):
    text: str
    spans: list[Span]


def shape(word: str) -> str:
    return "".join("9" if c.isdigit() else "A" if c.isupper() else "a" if c.isalpha() else c for c in word)


def features(text: str) -> tuple[list[re.Match[str]], Any]:
    tokens = list(TOKEN.finditer(text))
    words = ["<s>"] * 3 + [t[0].lower() for t in tokens] + ["</s>"] * 3
    kinds = ["<s>"] * 3 + [re.sub(r"(.)\1+", r"\1", shape(t[0])) for t in tokens] + ["</s>"] * 3
    items = []
    for n, token in enumerate(tokens):
        i, word = n + 3, words[n + 3]
        gaps = f"{text[token.start() - 1 : token.start()].isspace():d}{text[token.end() : token.end() + 1].isspace():d}"
        items.append(
            [
                "bias",
                f"shape={shape(token[0])[:8]}",
                f"length={min(len(word), 8)}",
                f"gaps={gaps}",
                f"kind,gaps={kinds[i]} {gaps}",
                f"fifth={5 * n // len(tokens)}",
                f"first={min(n, 4)}",
                f"last={min(len(tokens) - 1 - n, 4)}",
                *(f"prefix={word[:k]}" for k in (2, 3)),
                *(f"suffix={word[-k:]}" for k in (2, 3)),
                *(f"word{d}={words[i + d]}" for d in range(-3, 4)),
                *(f"kind{d}={kinds[i + d]}" for d in range(-2, 3)),
                *(f"words{d}={words[i + d]} {words[i + d + 1]}" for d in (-1, 0)),
                *(f"kinds{d}={kinds[i + d]} {kinds[i + d + 1]}" for d in (-1, 0)),
            ]
        )
    return tokens, pycrfsuite.ItemSequence(items)


def tags(tokens: list[re.Match[str]], spans: list[Span]) -> list[str]:
    result = ["O"] * len(tokens)
    for span in spans:
        inside = [n for n, t in enumerate(tokens) if t.start() < span["end"] and span["start"] < t.end()]
        for n in inside:
            result[n] = ("B-" if n == inside[0] else "I-") + span["label"]
    return result


def train(rows: list[Row], model_path: str) -> Any:
    trainer = pycrfsuite.Trainer(params=SETTINGS, verbose=False)
    for row in rows:
        tokens, items = features(row["text"])
        trainer.append(items, tags(tokens, row["spans"]))
    trainer.train(model_path)
    tagger = pycrfsuite.Tagger()
    tagger.open(model_path)
    return tagger


def predict(tagger: Any, tokens: list[re.Match[str]], items: Any) -> list[Span]:
    spans: list[Span] = []
    previous = "O"
    for token, tag in zip(tokens, tagger.tag(items), strict=True):
        if tag.startswith("I-") and tag[2:] == previous[2:]:
            spans[-1]["end"] = token.end()
        elif tag != "O":
            spans.append({"label": tag[2:], "start": token.start(), "end": token.end()})
        previous = tag
    return spans


def read_rows(path: str) -> list[Row]:
    with Path(path).open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines if line.strip()]


def main(train_path: str, test_path: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        tagger = train(read_rows(train_path), f"{folder}/model")
        for row in read_rows(test_path):
            print(json.dumps({"text": row["text"], "spans": predict(tagger, *features(row["text"]))}))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: crf_peer.py TRAIN.jsonl TEST.jsonl")
    main(*sys.argv[1:])
