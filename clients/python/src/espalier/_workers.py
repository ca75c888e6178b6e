"""The child processes that do the work, and the protocol with them, which cli/bridge.go describes.

A call has a worker to itself, and kills it if anything cuts the call short, so an idle worker is never in
the middle of a message. Nothing is lost with one: any other can be given a grammar's snapshot. A worker ends
by itself when its input closes, and so does not outlive this process, however that ends.
"""

from __future__ import annotations

import atexit
import io
import json
import os
import subprocess
import sys
import tempfile
import warnings
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from ._errors import Diagnostic, EspalierWarning, GrammarError, UsageError, WorkerError

PROGRAM = str(Path(__file__).parent / "bin" / ("espalier.exe" if sys.platform == "win32" else "espalier"))
_PIPE_BYTES = 1 << 20

Part = bytes | bytearray | memoryview


@dataclass
class Answer:
    value: Any
    parts: list[bytes]
    diagnostics: list[Diagnostic]


class Snapshot:
    """A grammar with all that it imports, in a form that only the program reads."""

    def __init__(self, content: bytes = b"") -> None:
        self.content, self.number = content, int.from_bytes(os.urandom(6), "big")
        _snapshots.add(self.number)
        weakref.finalize(self, _release, self.number)

    def __reduce__(self) -> tuple[type[Snapshot], tuple[bytes]]:
        return Snapshot, (self.content,)


class Setting(NamedTuple):
    """What a process inherits, and needs for finding files, the user's library and servers."""

    folder: tuple[int, int]
    environment: dict[str, str]

    @classmethod
    def current(cls, token: str | None = None) -> Setting:
        folder = os.stat(".")
        return cls((folder.st_dev, folder.st_ino), {**os.environ, **({"ESPALIER_TOKEN": token} if token else {})})


class _Worker:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.known: set[int] = set()  # the snapshots that it holds
        self.log = tempfile.TemporaryFile()  # noqa: SIM115  A pipe that nobody reads could fill up.
        try:
            self.process = subprocess.Popen(
                [PROGRAM, "__bridge"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self.log,
                bufsize=0,
                env=setting.environment,
                start_new_session=True,  # Ctrl+C is for this process to act on
            )
        except OSError as error:
            self.log.close()
            raise WorkerError(f"the espalier program cannot be started: {error}") from error
        self.requests, self.pipe = cast(io.FileIO, self.process.stdin), cast(io.FileIO, self.process.stdout)
        self.answers: IO[bytes] = io.BufferedReader(self.pipe)
        if sys.platform == "linux":
            import fcntl

            for pipe in self.requests, self.pipe:
                with suppress(OSError):  # it is only faster
                    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        _workers.add(self)

    def ask(self, request: dict[str, Any], parts: Sequence[Part]) -> tuple[dict[str, Any], list[bytes]]:
        views = [memoryview(part).cast("B") for part in parts]
        forget = self.known - _snapshots
        self.known -= forget
        head = json.dumps({**request, "forget": list(forget), "sizes": list(map(len, views))}).encode() + b"\n"
        with suppress(OSError):  # then there is no answer either
            for view in memoryview(head), *views:
                sent = 0
                while sent < len(view):
                    sent += self.requests.write(view[sent:])
        if (line := self.answers.readline()).endswith(b"\n"):
            answer = json.loads(line)
            got = [self.answers.read(size) for size in answer["sizes"]]
            if list(map(len, got)) == answer["sizes"]:
                return answer, got
        raise self.failure()

    def failure(self) -> WorkerError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        status = self.process.returncode or 0
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        self.log.seek(0)
        said = self.log.read(2000).decode(errors="replace").strip()
        return WorkerError(f"the espalier process {how} before it answered{said and ': '}{said}")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self.disown()

    def disown(self) -> None:
        _workers.discard(self)
        for file in self.requests, self.pipe, self.log:  # not the reader, whose lock a fork may have copied
            file.close()


# Each change to these is one step, so they need no lock, which a finalizer could not take safely.
_snapshots: set[int] = set()
_workers: set[_Worker] = set()
_idle: list[_Worker] = []


def _take_idle() -> _Worker | None:
    try:
        return _idle.pop()
    except IndexError:
        return None


@contextmanager
def _worker(setting: Setting | None) -> Iterator[_Worker]:
    while (worker := _take_idle()) and (worker.process.poll() is not None or setting not in (None, worker.setting)):
        worker.stop()
    worker = worker or _Worker(setting or Setting.current())
    try:
        yield worker
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)


def call(
    op: str, snapshot: Snapshot, parts: Sequence[Part], setting: Setting | None = None, **request: object
) -> Answer:
    """Does one operation, under a setting if it needs one. It warns in the name of its caller's caller."""
    with _worker(setting) as worker:
        if snapshot.content and snapshot.number not in worker.known:
            worker.ask({"op": "restore", "grammar": snapshot.number}, [snapshot.content])
        worker.known.add(snapshot.number)
        answer, got = worker.ask({"op": op, "grammar": snapshot.number, **request}, parts)
    diagnostics = [Diagnostic(**fields) for fields in answer.get("diagnostics", [])]
    if "error" in answer and not snapshot.content:
        _release(snapshot.number)  # the traceback keeps it alive
    if "error" in answer:
        raise GrammarError(answer["error"], diagnostics) if diagnostics else UsageError(answer["error"])
    for note in answer.get("notes", "").splitlines():
        warnings.warn(note.removeprefix("espalier: "), EspalierWarning, stacklevel=3)
    return Answer(answer["value"], got, diagnostics)


def close() -> None:
    """Stops the child processes that are idle, which frees their memory. Grammars stay usable."""
    while worker := _take_idle():
        worker.stop()


def _release(number: int) -> None:
    _snapshots.discard(number)
    if not _snapshots:
        close()


@atexit.register
def _kill_all() -> None:
    for worker in list(_workers):
        worker.process.kill()
    close()


def _leave_to_parent() -> None:
    _idle.clear()
    for worker in list(_workers):
        worker.process.returncode = 0  # it is not this process's to wait for
        worker.disown()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_parent)
