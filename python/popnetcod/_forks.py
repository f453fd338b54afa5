"""Runs with a policy in Python go side by side as processes, since threads would share the GIL.

They are forked, so the policy can come from a notebook, and no run sees what another has changed.
"""

import contextlib
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection, Pipe, wait
from typing import TypeAlias, cast

from ._native import Results

OnProgress: TypeAlias = Callable[[float], bool]
Simulate: TypeAlias = Callable[[int, OnProgress], Results]


def in_processes(
    runs: list[int], simulate: Simulate, slots: int, on_progress: OnProgress
) -> Generator[tuple[int, Results], None, None]:
    """Yields each run as it ends. `on_progress` hears the number of runs done. The first exception ends them all."""
    waiting = runs[::-1]
    running: dict[Connection, tuple[int, int]] = {}  # A run, and its process.
    done: dict[int, float] = {}

    def reap(reader: Connection) -> int:
        reader.close()
        return os.waitstatus_to_exitcode(os.waitpid(running.pop(reader)[1], 0)[1])

    try:
        while waiting or running:
            while waiting and len(running) < slots:
                reader, writer = Pipe(duplex=False)
                _flush()
                # Not by multiprocessing, which allows the workers of a Pool no children.
                if (process := os.fork()) == 0:
                    try:
                        _serve(simulate, waiting[-1], writer, [reader, *running])
                    finally:
                        os._exit(1)
                running[reader] = (waiting.pop(), process)
                writer.close()
            for reader in cast(list[Connection], wait(running, 0.1)):
                run = running[reader][0]
                try:
                    message = reader.recv()
                except EOFError:
                    raise RuntimeError(f"a run's process ended with status {reap(reader)}") from None
                if isinstance(message, BaseException):
                    raise message
                done[run] = message if isinstance(message, float) else 1.0
                if isinstance(message, Results):
                    reap(reader)
                    yield run, message
            on_progress(sum(done.values()))
    finally:
        for reader, (_, process) in list(running.items()):
            os.kill(process, signal.SIGKILL)
            reap(reader)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()


def _serve(simulate: Simulate, run: int, parent: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends its children.
    for reader in inherited:  # If it is killed, the next message then fails.
        reader.close()

    def tell(done: float) -> bool:
        parent.send(done)
        return True

    try:
        outcome: Results | BaseException = simulate(run, tell)
    except (Exception, SystemExit) as error:
        outcome = _portable(error)
    _flush()
    parent.send(outcome)


def _portable(error: BaseException) -> BaseException:
    """A pickle has no traceback, so that goes along as a note."""
    try:
        copy: BaseException = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note("In the run's own process:\n" + "".join(traceback.format_exception(error)).rstrip())
    return copy
