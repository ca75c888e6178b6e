"""Runs the examples of docs/python.md, which .ci/python puts beside this folder."""

import doctest
import re
from pathlib import Path

from support import InFolder, write

PAGE = Path(__file__).resolve().parents[1] / "python.md"


class Manual(InFolder):
    def test_examples(self) -> None:
        page = PAGE.read_text(encoding="utf-8")
        for name, content in re.findall(r"(?ms)^```\w+ (\S+)\n(.*?)^```$", page):
            write(name, content)
        test = doctest.DocTestParser().get_doctest(re.sub(r"(?m)^```.*", "", page), {}, "python.md", str(PAGE), 0)
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
        self.assertEqual(failed, 0)
        self.assertGreater(attempted, 5)
