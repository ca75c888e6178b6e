"""Grammars from a library, and from a server."""

import os
import re
import subprocess

import espalier
from support import WEIGHT, InFolder, command, write


class Library(InFolder):
    def publish(self, *library: str) -> None:
        for source in WEIGHT, WEIGHT.replace("lbs", "lbs | oz"):
            write("weights.esp", source)
            command("push", "weights.esp", "--publish", "-m", "More", *library)
        os.remove("weights.esp")

    def test_a_database(self) -> None:
        self.publish("--db", "team.db")
        self.assertEqual(espalier.load("weights@1", db="team.db").parse("5 oz")["status"], "no_match")
        self.assertEqual(espalier.load("weights@2", db="team.db").parse("5 oz")["status"], "match")
        importer = espalier.compile("@import weights@2\n[Net] = net [Weight]", db="team.db")
        self.assertEqual(importer.parse("net 5 oz", locale="en")["status"], "match")
        with self.assertRaisesRegex(espalier.UsageError, "weights"):
            espalier.load("weights@3", db="team.db")

    def test_your_own_library(self) -> None:
        self.publish()
        self.assertEqual(espalier.load("weights@1").source, WEIGHT)

    def test_a_team_server(self) -> None:
        self.publish("--db", "team.db")
        command("user", "add", "owner", "--db", "team.db", stdin="plums on a sunny wall\n")
        token = command("user", "token", "owner", "--db", "team.db").strip()
        serve = ["espalier", "serve", "--team", "--addr", "127.0.0.1:0", "--db", "team.db"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as server:
            try:
                assert server.stdout
                [url] = next(found for line in server.stdout if (found := re.findall(r"http://127[\d.:]+", line)))
                grammar = espalier.load("weights@2", server=url, token=token)
                with self.assertRaisesRegex(espalier.UsageError, "needs an API token"):
                    espalier.load("weights@2", server=url)
                os.environ["ESPALIER_TOKEN"] = token
                self.assertEqual(espalier.load("weights", server=url).source, grammar.source)
            finally:
                server.terminate()
        espalier.close()
        self.assertEqual(grammar.parse("5 oz")["status"], "match")
        with self.assertRaisesRegex(espalier.UsageError, "cannot reach"):
            espalier.load("weights@2", server=url)
