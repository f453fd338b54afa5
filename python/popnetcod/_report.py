import html
import os
import warnings
from collections.abc import Iterable
from pathlib import Path, PosixPath
from typing import Any

from . import _native
from ._run import ResultWarning, with_keywords
from ._scenario import Speller


class _Page(PosixPath):
    """A path that a notebook shows as the page itself."""

    def _repr_html_(self) -> str | None:
        if self.suffix != ".html" or not self.is_file():  # Paths made from this one have its class too.
            return None
        # In a frame, the page's style does not reach the notebook's.
        page = html.escape(self.read_text(encoding="utf-8", errors="replace"))
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 45rem; border: 0"></iframe>'


def report(
    folder: str | os.PathLike[str],
    *,
    x: str | None = None,
    metric: str | Iterable[str] | None = None,
    log: bool = False,
    relative_to: Any = None,
) -> Path:
    """Draws a results folder as `popnetcod report` does, and returns the path of its report.html.

    The keywords are that command's flags. `metric` can be a list, and `relative_to` is a value as sweep() took it.
    """
    metrics = [] if metric is None else [metric] if isinstance(metric, str) else list(metric)
    spell = Speller(Path(folder, "inputs"))
    doubts: list[str] = []
    try:
        baseline = "" if relative_to is None else spell("--relative-to", relative_to)
        for flag, given, is_empty in (
            ("--x", x, not x),
            ("--metric", metric, not metrics),
            ("--relative-to", relative_to, not baseline),
        ):
            if given is not None and is_empty:
                raise ValueError(f"{flag} is empty")
        page = _native.make_report(Path(folder), x or "", metrics, bool(log), baseline, doubts.append)
    except ValueError as error:
        spell.remove_files()
        raise ValueError(with_keywords(str(error))) from None
    for doubt in doubts:
        warnings.warn(with_keywords(doubt), ResultWarning, stacklevel=2)
    return _Page(page)
