"""Turn noisy text into clean values with context-free grammars.

>>> import espalier
>>> espalier.load("std/weight").extract(["Flour, 2 kg"])[0]["grams"]
2000.0
"""

from ._errors import Diagnostic, EspalierError, EspalierWarning, GrammarError, UsageError, WorkerError
from ._grammar import Grammar, LearnedGrammar, compile, learn, load
from ._options import Options
from ._results import Result, Results
from ._workers import close

__all__ = [
    "Diagnostic",
    "EspalierError",
    "EspalierWarning",
    "Grammar",
    "GrammarError",
    "LearnedGrammar",
    "Options",
    "Result",
    "Results",
    "UsageError",
    "WorkerError",
    "close",
    "compile",
    "learn",
    "load",
]

for _error in EspalierError, GrammarError, UsageError, WorkerError:  # so that tracebacks name no private module
    _error.__module__ = __name__
