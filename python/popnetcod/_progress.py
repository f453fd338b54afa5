import sys
import time
from types import TracebackType
from typing import Self


class Progress:
    """Notes on standard error, and a bar there if it is a terminal or a notebook."""

    def __init__(self, label: str, quiet: bool) -> None:
        self._label = label
        self._quiet = quiet
        self._draws = not quiet and sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._start = self._last_drawn = time.monotonic()
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        self._clear()

    def show(self, done: float) -> bool:
        now = time.monotonic()
        if self._draws and now - self._last_drawn > 0.2:
            self._last_drawn = now
            done = min(done, 1.0)
            line = f"{self._label} [{'#' * int(30 * done):<30}] {100 * done:3.0f} %"
            if done >= 0.01:
                minutes, seconds = divmod(int((now - self._start) * (1 - done) / done) + 1, 60)
                line += f"  {minutes}:{seconds:02} left"
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
        return True

    def note(self, message: str) -> None:
        if not self._quiet:
            self._clear()
            print("note:", message, file=sys.stderr)

    def _clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
