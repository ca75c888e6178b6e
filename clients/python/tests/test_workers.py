"""Interrupts, deaths, threads and forks. These tests find the workers in Linux's /proc."""

import os
import signal
import subprocess
import sys
import time
import unittest
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import espalier
from support import WEIGHT

SLOW, LONG = "[S] = [S] [S] | a", ["a " * 300] * 10_000  # minutes of work


def stat(process: int | str) -> list[str]:
    """Returns the state, the parent and so on; a process that is gone is in the state X."""
    with suppress(OSError):
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return ["X", "0"]


def children(parent: int) -> list[int]:
    return [int(name) for name in os.listdir("/proc") if name.isdigit() and stat(name)[1] == str(parent)]


def wait_until(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def busy_worker(parent: int) -> int:
    wait_until(lambda: children(parent))
    [worker] = children(parent)
    wait_until(lambda: int(stat(worker)[11]) > 30)  # clock ticks, far more than starting takes
    return worker


@unittest.skipUnless(sys.platform == "linux", "needs /proc")
class Workers(unittest.TestCase):
    def setUp(self) -> None:
        espalier.close()

    def once_busy(self, act: Callable[[int], None]) -> Future[None]:
        pool = ThreadPoolExecutor()
        self.addCleanup(pool.shutdown)
        return pool.submit(lambda: act(busy_worker(os.getpid())))

    def test_ctrl_c_interrupts_and_the_grammar_goes_on(self) -> None:
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        grammar = espalier.compile(SLOW)
        with self.assertRaises(KeyboardInterrupt):
            self.once_busy(lambda _: os.kill(os.getpid(), signal.SIGINT))
            grammar.extract(LONG)
        self.assertEqual(children(os.getpid()), [])
        self.assertEqual(grammar.parse("a a")["status"], "match")

    def test_a_worker_that_dies_is_an_error_and_is_replaced(self) -> None:
        grammar = espalier.compile(SLOW)
        with self.assertRaisesRegex(espalier.WorkerError, "killed by signal 9"):
            self.once_busy(lambda worker: os.kill(worker, signal.SIGKILL))
            grammar.extract(LONG)
        self.assertEqual(grammar.parse("a a")["status"], "match")
        [idle] = children(os.getpid())
        os.kill(idle, signal.SIGKILL)
        os.waitid(os.P_PID, idle, os.WEXITED | os.WNOWAIT)
        self.assertEqual(grammar.parse("a a")["status"], "match")

    def test_a_busy_worker_ends_with_a_caller_that_is_killed(self) -> None:
        script = f"import espalier; espalier.compile({SLOW!r}).extract([{LONG[0]!r}] * {len(LONG)})"
        with subprocess.Popen([sys.executable, "-c", script]) as caller:
            try:
                worker = busy_worker(caller.pid)
            finally:
                caller.kill()
        wait_until(lambda: stat(worker)[0] in "XZ")

    def test_grammars_share_a_worker_that_ends_with_the_last(self) -> None:
        grammars = [espalier.compile(f"[S] = a => {n}") for n in range(20)]
        self.assertEqual([grammar.extract(["a"])[0]["value"] for grammar in grammars], list(range(20)))
        self.assertEqual(len(children(os.getpid())), 1)
        del grammars
        self.assertEqual(children(os.getpid()), [])

    def test_threads_get_their_own_answers(self) -> None:
        grammar = espalier.compile(WEIGHT)
        with ThreadPoolExecutor(4) as pool:
            values = pool.map(lambda n: grammar.parse(f"{n} kg")["matches"][0]["value"]["value"], range(200))
            self.assertEqual(list(values), list(range(200)))

    def test_a_fork_leaves_its_parents_worker_alone(self) -> None:
        script = f"""if True:
            import espalier, os, sys
            grammar = espalier.compile({WEIGHT!r})
            first = 0 if os.fork() else 1000
            for n in range(first, first + 100):
                assert grammar.parse(f"{{n}} kg")["matches"][0]["value"]["value"] == n
            sys.exit(0 if first else os.wait()[1])"""
        done = subprocess.run(
            [sys.executable, "-W", "error", "-c", script], capture_output=True, check=False, timeout=60
        )
        self.assertEqual((done.returncode, done.stderr), (0, b""))
