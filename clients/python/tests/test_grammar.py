"""Grammars, texts and lists, which need no other package."""

import datetime as dt
import json
import os
import pickle
import re
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import espalier
from support import WEIGHT, InFolder, command, write

TEXTS = ["net 2.5 kg", "none", "", "🐈 3 LBS / 7kg", "1,250 kg", "a\r\nb\x00\u2028 4 kg"]


def column(rows: list[dict[str, Any]], name: str) -> list[Any]:
    return [row[name] for row in rows]


class Parsing(InFolder):
    def test_results_are_those_of_run(self) -> None:
        write("weight.esp", WEIGHT)
        write("rows.jsonl", "".join(json.dumps({"text": text}) + "\n" for text in TEXTS))
        printed = command("run", "weight.esp", "rows.jsonl", "--explain", "--trees=2", "--count")
        lines = printed.replace("--locale", "locale=").rstrip().split("\n")
        grammar = espalier.load(Path("weight.esp"), explain=True, trees=2)
        self.assertEqual(grammar.show(TEXTS, count=True), list(map(json.loads, lines)))
        self.assertEqual(grammar.parse(TEXTS[3], count=True), json.loads(lines[3]) | {"row": 1})

    def test_a_list_gives_a_dict_for_each_text(self) -> None:
        empty = {"value": None, "unit": None, "Value": None, "Unit": None}
        self.assertEqual(
            espalier.compile(WEIGHT).extract(["3 LBS / 7kg", None]),
            [
                {
                    "status": "match",
                    "value": 3,
                    "unit": "lbs",
                    "Value": 3,
                    "Unit": "lbs",
                    "matches": 2,
                    "message": None,
                },
                {"status": "no_match", **empty, "matches": 0, "message": None},
            ],
        )
        self.assertEqual(espalier.compile(WEIGHT).extract([]), [])

    def test_every_match(self) -> None:
        rows = espalier.compile(WEIGHT).extract(["none", "3 lbs / 7kg"], every=True)
        self.assertEqual([(row["row"], row["value"]) for row in rows], [(1, None), (2, 3), (2, 7)])

    def test_a_failed_row_has_no_values_and_warns(self) -> None:
        grammar = espalier.compile(WEIGHT, max_row_bytes=20)
        with self.assertWarnsRegex(espalier.EspalierWarning, "reached a limit and 2 rows failed.*locale=") as warned:
            rows = grammar.extract(["1,250 kg", "5 kg \udc80", "5 kg" * 6, "5 kg"])
        self.assertEqual(warned.filename, __file__)
        self.assertEqual(column(rows, "status"), ["error", "error", "limit", "match"])
        self.assertEqual(column(rows, "value"), [None, None, None, 5])
        self.assertEqual(rows[1]["message"], "the text is not valid Unicode")

    def test_an_unknown_notation_is_refused(self) -> None:
        with self.assertRaisesRegex(espalier.UsageError, r"notation= .*\.regex"):
            espalier.compile("a+", notation="regexp")

    def test_locale(self) -> None:
        self.assertIn("with locale= or @locale", espalier.load("std/weight").parse("1,250 kg")["message"])
        grammar = espalier.load("std/weight", locale="de")
        self.assertEqual(grammar.extract(["1,250 kg"])[0]["grams"], 1250)
        self.assertEqual(grammar.extract(["1,250 kg"], locale="en")[0]["grams"], 1_250_000)
        self.assertEqual(grammar.extract(["1,250 kg"])[0]["grams"], 1250)

    def test_numbers_keep_their_value_in_any_locale(self) -> None:
        rows = espalier.compile("[N] = [Decimal]", locale="de").extract([1.125, Decimal("2.125"), 1e-7, "1.125", 7])
        self.assertEqual(column(rows, "value"), [1.125, 2.125, 1e-7, 1125, 7])

    def test_now(self) -> None:
        def days(grammar: espalier.Grammar, now: Any = None) -> list[Any]:
            return column(grammar.extract(["yesterday"] * 2, now=now), "value")

        dates, dated = espalier.load("std/date"), espalier.load("std/date", now="2026-03-04")
        march = dt.date(2026, 3, 3)
        self.assertEqual(days(dates), [None, None])
        self.assertEqual(days(dates, dt.datetime(2026, 3, 4, 9)), [march, march])
        self.assertEqual(days(dated), [march, march])
        self.assertEqual(days(dated, [dt.date(2000, 1, 1), None]), [dt.date(1999, 12, 31), march])
        self.assertEqual(dates.parse("yesterday", now="2026-03-04")["matches"][0]["value"], "2026-03-03")
        with self.assertRaisesRegex(espalier.UsageError, "no reference time"):
            days(dates, "soon")
        with self.assertRaisesRegex(ValueError, "now has 1 rows, and the texts have 2"):
            days(dates, ["2026-03-04"])

    def test_a_notebook_shows_matches_coloured_and_text_as_text(self) -> None:
        grammar = espalier.compile(WEIGHT)
        page = grammar.parse("🐈<script> 2.5 kg")._repr_html_()
        marks = re.findall(r'<mark title="(\w*)" style="[^"]*(hsla\(\d+)[^"]*">([^<]*)<', page.partition("</tr>")[2])
        self.assertEqual([(name, text) for name, _, text in marks], [("Value", "2.5"), ("", " "), ("Unit", "kg")])
        self.assertEqual(len({colour for _, colour, _ in marks}), 3)
        self.assertIn("🐈&lt;script&gt; <mark", page)
        self.assertEqual(grammar.show(TEXTS)._repr_html_().count("<tr>"), len(TEXTS) + 1)


class Loading(InFolder):
    def test_errors_are_all_listed(self) -> None:
        with self.assertRaises(espalier.GrammarError) as raised:
            espalier.compile("[A] = [Missing]\n    | [Absent]")
        error = pickle.loads(pickle.dumps(raised.exception))
        self.assertEqual(
            [(d.line, d.column, d.code) for d in error.diagnostics], [(1, 7, "undefined"), (2, 7, "undefined")]
        )
        self.assertEqual(str(error), "\n".join(map(str, error.diagnostics)))

    def test_other_notations(self) -> None:
        for notation, source in ("regex", r"(?P<n>\d+)x"), ("abnf", 'times = n "x"\nn = 1*DIGIT\n'):
            with self.subTest(notation):
                [match] = espalier.compile(source, notation=notation).parse("12x")["matches"]
                self.assertEqual(match["captures"]["n"][0]["text"], "12")

    def test_warnings(self) -> None:
        [warning] = espalier.compile("[A] = a\n[B] = b").warnings
        self.assertEqual((warning.severity, warning.line), ("warning", 2))

    def test_bad_arguments_say_what_is_wrong(self) -> None:
        grammar: Any = espalier.compile(WEIGHT)
        attempts: list[tuple[type[Exception], str, Callable[[], object]]] = [
            (espalier.UsageError, "no grammar file gone.esp", lambda: espalier.load("gone.esp")),
            (espalier.UsageError, "add db= or server=", lambda: espalier.load("weights@3")),
            (espalier.UsageError, "mode=", lambda: grammar.parse("", mode="fuzzy")),
            (TypeError, "no option 'local'", lambda: grammar.parse("", local="de")),
            (TypeError, "call parse", lambda: grammar.extract("5 kg")),
            (TypeError, "call extract", lambda: grammar.parse(["5 kg"])),
            (TypeError, "not bytes", lambda: grammar.extract([b"5 kg"])),
        ]
        for kind, message, attempt in attempts:
            with self.subTest(message), self.assertRaisesRegex(kind, message):
                attempt()
        self.assertEqual(grammar.parse("5 kg")["status"], "match")

    def test_files_are_found_from_the_working_folder_of_the_moment(self) -> None:
        grammars = []
        for name in "ab":
            os.mkdir(name)
            os.chdir(name)
            write("own.esp", f"[Own] = {name}")
            grammars.append(espalier.compile("@import ./own.esp\n[S] = [Own]"))
        self.assertEqual([grammar.parse("b")["status"] for grammar in grammars], ["no_match", "match"])

    def test_a_grammar_outlives_its_files_and_its_process(self) -> None:
        write("weight.esp", WEIGHT)
        write("foods.txt", "rice\n")
        write("main.esp", "@import ./weight.esp\n@annotator Food list ./foods.txt\n[Line] = [Food] [Weight] => Weight")
        grammar = espalier.load("main.esp")
        before = grammar.parse("rice 2 kg")
        self.assertEqual(before["status"], "match")
        for file in Path().iterdir():
            file.unlink()
        espalier.close()
        self.assertEqual(grammar.parse("rice 2 kg"), before)
        self.assertEqual(pickle.loads(pickle.dumps(grammar)).parse("rice 2 kg", locale="en"), before)


def spans(text: str, **fields: str) -> dict[str, Any]:
    found = [{"label": name, "start": text.index(it), "end": text.index(it) + len(it)} for name, it in fields.items()]
    return {"text": text, "spans": found}


class Labels(InFolder):
    def test_score_is_that_of_the_command(self) -> None:
        rows = [{"title": "2 kg", "kilos": 2}, {"title": "3 kg", "kilos": 4.0}, {"title": "-", "kilos": None}]
        write("weight.esp", WEIGHT)
        write("rows.json", json.dumps(rows))
        want = json.loads(command("score", "weight.esp", "rows.json", "--json", "-c", "title", "-e", "value=kilos"))
        self.assertEqual((want["rows_right"], want["f1"]), (2, 50))
        grammar = espalier.load("weight.esp")
        self.assertEqual(grammar.score(rows, column="title", expect={"value": "kilos"}), want)
        self.assertEqual(grammar.score("rows.json", column="title", expect={"value": "kilos"}), want)
        self.assertEqual(grammar.score([spans("2 kg", Value="2", Unit="kg")])["f1"], 100)
        with self.assertRaisesRegex(espalier.UsageError, "^row 2: span 1 .* outside the text"):
            grammar.score([spans("2 kg", Value="2"), spans("2 kg", Unit="kg") | {"text": "2"}])
        with self.assertRaisesRegex(espalier.UsageError, 'did you mean "value"'):
            grammar.score(rows, column="title", expect={"valeu": "kilos"})

    def test_learn(self) -> None:
        people = [("ann", "22"), ("bob", "8080"), ("eve", "443")]
        rows = [spans(f"user {user} on port {port}", User=user, Port=port) for user, port in people]
        grammar = espalier.learn(rows, corpus=["user joe on port 21"])
        self.assertEqual(grammar.report["marked"], 3)
        for same in grammar, espalier.compile(grammar.source):
            [match] = same.parse("user joe on port 21")["matches"]
            self.assertEqual([at["text"] for name in ("User", "Port") for at in match["captures"][name]], ["joe", "21"])
        write("rows.json", json.dumps(rows))
        write("more.txt", "user joe on port 21\n")
        self.assertEqual(grammar.source, command("learn", "rows.json", "--corpus", "more.txt"))
        with self.assertWarnsRegex(espalier.EspalierWarning, "[Rr]ows? 1"):
            espalier.learn([*rows, spans(rows[0]["text"], User="port")])
        with self.assertRaisesRegex(espalier.UsageError, "no row has a label"):
            espalier.learn([{"text": "no labels"}])
