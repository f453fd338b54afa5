from __future__ import annotations

import difflib
import inspect
from typing import Any, ClassVar

from ._native import DataArrival, InterestArrival, RouterView
from ._revision import steps_of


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


def check_hooks(policy: type[CachePolicy]) -> None:
    """Refuses a name that looks like a hook but is none, unless the class's own code uses it."""
    known = [name for name in vars(CachePolicy) if not name.startswith("_")]
    members = [(base, *item) for base in policy.__mro__[:-1] for item in vars(base).items()]
    codes = [getattr(inspect.unwrap(value), "__code__", None) for _, _, value in members]
    used = {step.argval for code in codes if code for step in steps_of(code) if isinstance(step.argval, str)}
    for base, name, value in members:
        if name.startswith("_") or name in known or name in used:
            continue
        has_a_hooks_prefix = callable(value) and name.startswith(("on_", "before_", "after_"))
        for nearest in difflib.get_close_matches(name.lower(), known, 1, 0 if has_a_hooks_prefix else 0.8):
            if has_a_hooks_prefix or nearest not in vars(base):
                raise ValueError(
                    f"{base.__name__}.{name} is no hook, and would never be used; did you mean {nearest!r}? "
                    "If it is not meant as one, begin its name with an underscore"
                )
