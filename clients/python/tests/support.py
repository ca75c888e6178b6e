"""What the tests share. They test the installed package; .ci/python installs it and runs them."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

WEIGHT = """\
@mode search
[Weight] = [Value][Unit] => {value: Value, unit: Unit}
[Value]  = [Decimal]
[Unit]   = kg | lbs => lower(text)
"""


class InFolder(unittest.TestCase):
    """A test that has an empty working folder, and an empty library of its own."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        environment = mock.patch.dict(os.environ, XDG_DATA_HOME=folder.name, ESPALIER_TOKEN="")
        environment.start()
        self.addCleanup(environment.stop)


def write(name: str, content: str) -> None:
    Path(name).write_text(content, encoding="utf-8")


def command(*args: str, stdin: str = "") -> str:
    """Runs the espalier command that the package installs, and returns its output."""
    done = subprocess.run(["espalier", *args], input=stdin, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode in (0, 3), done.stderr
    return done.stdout
