"""What the package raises and warns of."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """An error in a grammar, or a warning or hint about it. Lines and columns count from 1."""

    severity: str
    code: str
    file: str
    line: int
    column: int
    end_line: int
    end_column: int
    message: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.severity}: {self.message}"


class EspalierError(Exception):
    """The base of the package's exceptions."""


class GrammarError(EspalierError, ValueError):
    """A grammar has errors. The message lists them, and `diagnostics` has the warnings too."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = list(diagnostics)


class UsageError(EspalierError, ValueError):
    """An option or a label is wrong, or a grammar or a file cannot be found or fetched."""


class WorkerError(EspalierError, RuntimeError):
    """The process that does the work could not start, or ended. The next call starts another."""


class EspalierWarning(UserWarning):
    """Something that did not stop a call, such as rows that failed."""
