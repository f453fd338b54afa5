"""Runs with a policy in Python go side by side as processes, since threads would share the GIL.

They are forked, so the policy can come from a notebook, and no run sees what another has changed.
"""

import contextlib
import multiprocessing
import pickle
import signal
import traceback
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeAlias, cast

from ._native import Results

OnProgress: TypeAlias = Callable[[float], bool]
Simulate: TypeAlias = Callable[[int, OnProgress], Results]


def in_processes(
    runs: list[int], simulate: Simulate, slots: int, on_progress: OnProgress
) -> Generator[tuple[int, Results], None, None]:
    """Yields each run as it ends. `on_progress` hears the number of runs done. The first exception ends them all."""
    context = multiprocessing.get_context("fork")
    waiting = runs[::-1]
    running: dict[Connection, tuple[int, BaseProcess]] = {}
    done: dict[int, float] = {}
    try:
        while waiting or running:
            while waiting and len(running) < slots:
                reader, writer = context.Pipe(duplex=False)
                child = context.Process(target=_serve, args=(simulate, waiting[-1], writer, [reader, *running]))
                child.start()
                writer.close()
                running[reader] = (waiting.pop(), child)
            for reader in cast(list[Connection], wait(running, 0.1)):
                run, process = running[reader]
                message = _receive(reader, process)
                done[run] = message if isinstance(message, float) else 1.0
                if isinstance(message, Results):
                    process.join()
                    del running[reader]
                    reader.close()
                    yield run, message
            on_progress(sum(done.values()))
    finally:
        for reader, (_, process) in running.items():
            process.kill()
            process.join()
            reader.close()


def _receive(reader: Connection, process: BaseProcess) -> float | Results:
    try:
        message = reader.recv()
    except EOFError:
        process.join()
        raise RuntimeError(f"a run's process ended with status {process.exitcode}") from None
    if isinstance(message, BaseException):
        raise message
    return cast(float | Results, message)


def _serve(simulate: Simulate, run: int, parent: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent ends its children.
    for reader in inherited:  # If it is killed, the next message then fails.
        reader.close()

    def tell(done: float) -> bool:
        parent.send(done)
        return True

    with contextlib.suppress(BrokenPipeError):
        try:
            parent.send(simulate(run, tell))
        except Exception as error:
            parent.send(_portable(error))


def _portable(error: Exception) -> Exception:
    """A pickle has no traceback, so that goes along as a note."""
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note("In the run's own process:\n" + "".join(traceback.format_exception(error)).rstrip())
    return copy
