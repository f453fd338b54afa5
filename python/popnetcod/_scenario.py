"""Turns Python's values into a scenario's keys and text."""

import contextlib
import hashlib
import json
import numbers
import os
import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._parts import Part
from ._registration import Maker, Saved, check_hooks, name_of, register
from ._revision import revision_of

ScenarioLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def is_graph(value: object) -> bool:
    return hasattr(value, "edges") and hasattr(value, "is_directed")


def is_list(value: object) -> bool:
    """True of ranges and of NumPy's arrays too."""
    return isinstance(value, Collection) and not isinstance(value, str | bytes | Mapping) and not is_graph(value)


def names_nodes(key: str) -> bool:
    keys = r"((topology|content\..*|demand\..*)\.)?(sources|clients)|links\..*\.(from|to)"
    return re.fullmatch(rf"(--(set )?)?({keys})", key) is not None


def flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping) and (value or prefix in ("content.", "demand.", "links.")):
            yield from flatten(value, f"{prefix}{name}.") if value else [(f"{prefix}{name}", "")]
        elif not isinstance(value, Mapping):
            yield f"{prefix}{name}", value


def keys_of(scenario: _native.Scenario) -> dict[str, Any]:
    return dict(flatten(tomllib.loads(scenario.to_toml())))


def as_flags(flags: Mapping[str, Any], settings: Mapping[str, Any] | None) -> list[tuple[str, Any]]:
    """The arguments under the command line's names, so that errors are the command line's. None is no value."""
    given = [("--" + name.replace("_", "-"), value) for name, value in flags.items()]
    given += [(key if _is_table(key, value) else "--set " + key, value) for key, value in flatten(settings or {})]
    return [(flag, value) for flag, value in given if value is not None]


def _is_table(key: str, value: object) -> bool:
    return isinstance(value, str) and not value and re.fullmatch(r"(content|demand)\.[^.]*", key) is not None


class Speller:
    """Spells values. It registers the parts that it meets, and writes the graphs to files in `folder`.

    Only a sweep that `may_resume` needs the parts' revisions.
    """

    def __init__(self, folder: Path, may_resume: bool = False) -> None:
        self.incomparable: dict[str, str] = {}  # By part: why it cannot be told whether it has changed.
        self._may_resume = may_resume
        self._folder = folder
        self._revisions: dict[type[Part], str] = {}
        self._given: dict[str, dict[str, Any]] = {}  # Values by key and spelling, for parameters that are no numbers.
        self._makers: list[Maker] = []  # The registry only borrows them.
        self._written: list[Path] = []

    def __call__(self, key: str, value: Any) -> str:
        text = self._spell(key, value)
        self._given.setdefault(key.removeprefix("--set ").lower(), {})[text.strip()] = value
        return text

    def _spell(self, key: str, value: Any) -> str:
        if isinstance(value, type) and issubclass(value, Part):
            return self._meet(value)
        if value is None:
            return "none"
        if is_graph(value):
            return str(self._write(value))
        if is_list(value):
            return ";".join(
                "=".join(self._item(key, side) for side in item)
                if is_list(item) and not names_nodes(key)
                else self._item(key, item)
                for item in value
            )
        if isinstance(value, timedelta):
            return f"{value // timedelta(microseconds=1)}us"
        if isinstance(value, str | os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, numbers.Real) or hasattr(value, "dtype"):
            return str(value).lower().removesuffix(".0")
        hint = "give the class, not an instance" if isinstance(value, Part) else f"{value!r} is no value of a key"
        raise ValueError(f"{key}: {hint}")

    def scenario(self, base: ScenarioLike, flags: list[tuple[str, Any]]) -> _native.Scenario:
        """Any other values must have been spelled before."""
        keys = dict(flatten(base)) if isinstance(base, Mapping) else {"preset": base}
        if keys.pop("format", 1) != 1:
            raise ValueError("format: this version of popnetcod reads scenario format 1 only")
        start = self("preset", keys.pop("preset", "paper"))
        spelled = [(key, self(key, value)) for key, value in [*keys.items(), *flags]]
        if self._revisions:
            self._meet_values_in(Path(start))
        registry = _native.Registry()
        taken = set(keys_of(_native.Scenario("paper", registry)) if self._revisions else ())
        for part, revision in self._revisions.items():
            self._makers.append(register(registry, part, revision, self._given, taken))
        scenario = _native.Scenario(start, registry)
        for key, text in spelled:
            try:
                scenario.set(key, text)
            except ValueError as error:
                raise ValueError(str(error).removeprefix("Scenario::set: ")) from None
        return scenario

    def is_in_python(self, scenario: _native.Scenario) -> bool:
        """Whether some node or link can have one of the registered parts."""
        if not self._revisions:
            return False
        of_parts = re.compile(r".*(policy|policies|strategy|strategies|control|queue_discipline|abr)")
        values = [scenario.get(key) for key in keys_of(scenario) if of_parts.fullmatch(key)]
        names = {name.strip() for value in values for name in re.split("[;=]", value)}
        return any(name_of(part) in names for part in self._revisions)

    def remove_files(self) -> None:
        for path in self._written:
            path.unlink()
        with contextlib.suppress(OSError):
            self._folder.rmdir()

    def _item(self, key: str, value: Any) -> str:
        """A tuple here is a node, as a grid's are. Names have no blanks."""
        return str(value).replace(" ", "_") if isinstance(value, tuple) else self(key, value)

    def _meet_values_in(self, file: Path) -> None:
        """A parameter that is no number can take only the values that are known when its part is registered."""
        with contextlib.suppress(OSError, ValueError):  # The file's own reader says what is wrong with it.
            for key, value in flatten(tomllib.loads(file.read_text("utf-8-sig")) if file.is_file() else {}):
                if isinstance(value, str | int | float):
                    text = self._spell(key, value).strip()
                    self._given.setdefault(key.lower(), {}).setdefault(text, Saved(text))

    def _meet(self, part: type[Part]) -> str:
        if part not in self._revisions:
            check_hooks(part)
            self._revisions[part], obstacle = revision_of(part) if self._may_resume else ("", "")
            if obstacle:
                self.incomparable[name_of(part)] = obstacle
        return name_of(part)

    def _write(self, graph: Any) -> Path:
        def plain(attributes: Mapping[Any, Any]) -> dict[str, Any]:
            return {str(name): value for name, value in attributes.items()}

        nodes = [plain(attributes) | {"id": str(node)} for node, attributes in graph.nodes(data=True)]
        edges = [
            plain(attributes) | {"source": str(a), "target": str(b)} for a, b, attributes in graph.edges(data=True)
        ]
        text = json.dumps(
            {"directed": graph.is_directed(), "nodes": nodes, "edges": edges},
            indent=0,
            default=lambda value: value.tolist() if hasattr(value, "tolist") else str(value),
        )
        title = re.sub(r"[^\w-]+", "-", str(graph.name))[:40] or "graph"
        path = self._folder / f"{title}-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
        if not path.exists():
            self._folder.mkdir(parents=True, exist_ok=True)
            unfinished = path.with_suffix(".part")
            unfinished.write_text(text)
            self._written.append(unfinished.replace(path))
        return path
