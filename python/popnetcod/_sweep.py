import contextlib
import os
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._forks import OnProgress, in_processes
from ._progress import Progress
from ._run import ResultWarning, Table, checked_count, with_keywords
from ._scenario import ScenarioLike, Speller, as_flags, is_list, keys_of, names_nodes

Axes = list[tuple[str, list[str]]]


class _Runs(list[dict[str, Any]]):
    """A notebook shows it as the table that `popnetcod sweep` prints, until it is changed.

    A copy or a pickle is a plain list.
    """

    def __init__(self, rows: Table, html: str) -> None:
        super().__init__(rows)
        self._html = html
        self._shown = [dict(row) for row in rows]

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def _repr_html_(self) -> str | None:
        return self._html if self == self._shown else None


def sweep(
    scenario: ScenarioLike = "paper",
    *,
    settings: Mapping[str, Any] | None = None,
    seeds: int | None = None,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    backend: str = "auto",
    gpu_work: str = "auto",
    quiet: bool = False,
    **flags: Any,
) -> Table:
    """Runs every combination of the flags and settings that are lists, and returns a dict for each run.

    The arguments are those of run(). A key that takes a list, such as `events`, is varied by a list of lists. `seeds`
    counts on from `seed`. With `out`, each run is saved there as it ends, and the same call resumes.
    A varied time or rate is also there as a number, under its key with `_seconds` or `_mbps` added.
    """
    workers = 0 if threads is None else checked_count("--threads", threads, 1024)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        progress = stack.enter_context(Progress("sweeping", quiet))
        spell = Speller(folder / "inputs", may_resume=out is not None)
        forked: list[int] = []
        missing: list[int] = []
        doubts: list[str] = []

        def show(done: float) -> bool:
            return progress.show((len(forked) + done * (len(missing) - len(forked))) / max(len(missing), 1))

        try:
            base, axes = _split(spell, scenario, as_flags(flags, settings), seeds)
            options = _native.RunOptions(backend, workers, show, gpu_work)
            whole = _native.Sweep(base, axes, folder, options, progress.note, doubts.append)
        except ValueError as error:
            spell.remove_files()
            message = with_keywords(str(error))
            for name, obstacle in spell.incomparable.items():
                message = message.replace(f" {name} has changed", f" {name} may have changed: {obstacle}")
            if message == str(error):
                raise
            raise ValueError(message) from None
        for name, obstacle in spell.incomparable.items():
            progress.note(f"this sweep cannot be resumed, since a change in {name} could go unseen: {obstacle}")
        stack.callback(whole.close)
        missing += whole.missing()
        forked += (run for run in missing if spell.is_in_python(whole.scenario(run)))

        def simulate(run: int, on_progress: OnProgress) -> _native.Results:
            options = _native.RunOptions(backend, 1, on_progress, gpu_work)
            return _native.Run(whole.scenario(run), options, False, 0, True, b"").results()

        slots = workers or len(os.sched_getaffinity(0))
        finished = in_processes(forked, simulate, slots, lambda runs: progress.show(runs / len(missing)))
        try:
            for run, results in stack.enter_context(contextlib.closing(finished)):
                whole.save(run, results)
        except ValueError as error:
            if not str(error).startswith("--backend: cuda cannot run"):
                raise
            # If this process has used CUDA before, only it can. If there is no GPU, it fails as they did.
            for done, run in enumerate(sorted(set(forked) & set(whole.missing()))):
                whole.save(run, simulate(run, lambda _: progress.show(1 - len(whole.missing()) / len(missing))))
                if done == 0:
                    progress.note("forked processes cannot use the GPU, so the runs go one at a time in this one")
        failures = whole.finish()
        for doubt in doubts:
            warnings.warn(with_keywords(doubt), ResultWarning, stacklevel=2)
        if failures:
            raise RuntimeError("\n".join(failures))
        truth = {"true": True, "false": False}
        rows = [{key: truth.get(value, value) for key, value in row.items()} for row in whole.table()]
        return _Runs(rows, whole.to_html())


def _split(
    spell: Speller, scenario: ScenarioLike, given: list[tuple[str, Any]], seeds: int | None
) -> tuple[_native.Scenario, Axes]:
    """What all runs share, and what they vary."""
    defaults = keys_of(_native.Scenario("paper", _native.Registry()))
    takes_lists = {f"--set {key}" for key, value in defaults.items() if isinstance(value, list)}

    def varies(flag: str, value: Any) -> bool:
        if flag in takes_lists or names_nodes(flag):
            return is_list(value) and len(value) > 0 and all(isinstance(item, list) for item in value)
        return is_list(value)

    axes = [(flag, [spell(flag, item) for item in value]) for flag, value in given if varies(flag, value)]
    base = spell.scenario(scenario, [(flag, value) for flag, value in given if not varies(flag, value)])
    if seeds is not None:
        if any(flag in ("--seed", "--set seed") for flag, _ in axes):
            raise ValueError("--seeds counts on from one --seed, so it cannot go with a list of seeds")
        first = int(base.get("seed"))
        axes.append(("seed", [str(first + i) for i in range(checked_count("--seeds", seeds, 100_000))]))
    return base, axes
