from __future__ import annotations

import dis
import hashlib
import types
from collections.abc import Iterator
from typing import Any, ClassVar

from ._native import DataArrival, InterestArrival, RouterView


class CachePolicy:
    """Decides what one router keeps. Each router has an instance, and a hook that is not defined costs nothing.

    A name is an integer that stands for one generation, at every router and for the whole run.
    """

    needs_centrality: ClassVar[bool] = False
    mixes_evicted: ClassVar[bool] = False

    def __init__(self, router: RouterView) -> None:
        self.router = router

    def on_interest(self, interest: InterestArrival) -> None:
        """For every Interest, before the router looks in its store."""

    def before_forward(self, interest: InterestArrival) -> bool:
        """For an Interest that is neither a hit nor aggregated. True sets its flag CachingDown."""
        return False

    def should_store(self, data: DataArrival) -> bool:
        """For a packet that would raise the rank of the store."""
        raise NotImplementedError(f"{type(self).__name__} must define should_store")

    def choose_victim(self) -> int | tuple[int, int] | None:
        """When the store is full: a name, a name and a number of its packets, or None to let the packet pass."""
        raise NotImplementedError(f"{type(self).__name__} must define choose_victim")

    def after_store(self, name: int) -> None:
        """After the name's rank has risen by one."""

    def after_evict(self, name: int) -> None:
        """After the victim's rank has fallen, perhaps to 0."""


def name_of(policy: type[CachePolicy]) -> str:
    name = vars(policy).get("name")
    return name if isinstance(name, str) else policy.__name__.lower()


def hooks_of(policy: CachePolicy) -> dict[str, Any]:
    """None stands for a hook that does nothing."""
    hooks: dict[str, Any] = {"should_store": policy.should_store, "choose_victim": policy.choose_victim}
    for name in ("on_interest", "before_forward", "after_store", "after_evict"):
        hook: Any = getattr(policy, name)
        hooks[name] = None if getattr(hook, "__func__", None) is getattr(CachePolicy, name) else hook
    return hooks


def revision_of(policy: type[CachePolicy]) -> str:
    """Changes with the class's code and constants, and with those that it names in its own module."""
    seen: set[int] = set()

    def describe(thing: object) -> Iterator[str]:
        if isinstance(thing, int | float | str | bytes | None):
            yield repr(thing)
        elif isinstance(thing, tuple):
            for item in thing:
                yield from describe(item)
        elif isinstance(thing, frozenset):
            yield from sorted("".join(describe(item)) for item in thing)
        elif isinstance(thing, types.CodeType):
            yield from describe((thing.co_code, thing.co_names, thing.co_consts))
        elif isinstance(thing, staticmethod | classmethod):
            yield from describe(thing.__func__)
        elif isinstance(thing, property):
            yield from describe(thing.fget)
        elif isinstance(thing, type | types.FunctionType) and thing.__module__ in modules and id(thing) not in seen:
            seen.add(id(thing))
            yield from describe(_parts_of(thing))

    modules = {base.__module__ for base in policy.__mro__} - {__name__, "builtins"}
    return hashlib.sha256("\n".join(describe(policy)).encode()).hexdigest()[:32]


def _parts_of(thing: type | types.FunctionType) -> tuple[object, ...]:
    if isinstance(thing, type):
        members = [item for item in vars(thing).items() if callable(item[1]) or not item[0].startswith("__")]
        return (*thing.__bases__, *sorted(members))
    named = [thing.__globals__.get(name) for name in _names_in(thing.__code__)]
    enclosed = [cell.cell_contents for cell in thing.__closure__ or () if cell != types.CellType()]
    return (thing.__code__, thing.__defaults__, *(item for item in named if item is not None), *enclosed)


def _names_in(code: types.CodeType) -> Iterator[str]:
    """The globals that the code reads."""
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names_in(constant)
