import json
import numbers
import os
import re
import tempfile
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._progress import Progress
from ._scenario import ScenarioLike, Speller, as_flags

Table: TypeAlias = list[dict[str, Any]]


class ResultWarning(UserWarning):
    """A run has ended, but its figures may not mean what they seem to."""


class Result(dict[str, Any]):
    """What `popnetcod run --json` prints. Its tables have a dict for each row of the CSV file of that name.

    A notebook shows it as the table that `popnetcod run` prints. A copy or a pickle is a plain dict.
    """

    def __init__(self, finished: _native.Run) -> None:
        super().__init__(json.loads(finished.results().json()))
        self._run = finished

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)

    def _repr_html_(self) -> str:
        return self._run.to_html()

    @cached_property
    def timeseries(self) -> Table:
        return self._run.table("timeseries")

    @cached_property
    def queues(self) -> Table:
        return self._run.table("queues")

    @cached_property
    def routers(self) -> Table:
        return self._run.table("routers")

    @cached_property
    def links(self) -> Table:
        return self._run.table("links")

    @cached_property
    def nodes(self) -> Table:
        return self._run.table("nodes")

    @cached_property
    def segments(self) -> Table:
        return self._run.table("segments")


def with_keywords(message: str) -> str:
    return re.sub(r"(?<!\S)--out\b", "out=", message)


def checked_count(flag: str, value: object, most: int) -> int:
    if not isinstance(value, numbers.Integral) or not 1 <= int(value) <= most:
        raise ValueError(f"{flag}: {value!r} must be a whole number from 1 to {most}")
    return int(value)


def run(
    scenario: ScenarioLike = "paper",
    *,
    settings: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    backend: str = "auto",
    gpu_work: str = "auto",
    quiet: bool = False,
    tables: bool = True,
    period: float | None = None,
    **flags: Any,
) -> Result:
    """Runs one simulation of a preset, a TOML file, or a nested dict with such a file's keys.

    `flags` are those of `popnetcod run`, such as policy=, cache_size=, seed= and topology=; `settings` is its --set.
    policy=, strategy=, control=, queue_discipline= and abr= can be classes, and a topology a networkx graph. `period`
    is that of the time series, in seconds. With `out`, the run is saved in that folder, which report() draws.
    tables=False saves the memory that the tables take for each request. Bad input raises ValueError.
    """
    workers = 0 if threads is None else checked_count("--threads", threads, 1024)
    nanoseconds = 0 if period is None else round(period * 1e9) or 1
    if out == "":
        raise ValueError("out= is empty")
    with tempfile.TemporaryDirectory() as scratch, Progress("simulating", quiet) as progress:
        spell = Speller(Path(scratch if out is None else out, "inputs"))
        try:
            ready = spell.scenario(scenario, as_flags(flags, settings))
            in_python = spell.is_in_python(ready)
            options = _native.RunOptions(backend, 1 if in_python else workers, progress.show, gpu_work)
            finished = _native.Run(ready, options, tables, nanoseconds, in_python, os.fsencode(out or ""))
        except ValueError as error:
            spell.remove_files()
            if with_keywords(str(error)) == str(error):
                raise
            raise ValueError(with_keywords(str(error))) from None
        result = Result(finished)
        for note in result["notes"]:
            if note in finished.warnings():
                warnings.warn(note, ResultWarning, stacklevel=2)
            else:
                progress.note(note)
    return result
