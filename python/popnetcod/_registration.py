"""Makes a class of the user's a part of the simulator's registry."""

import contextlib
import difflib
import inspect
import math
import numbers
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from . import _native
from ._parts import Part, Strategy
from ._revision import steps_of

Maker = Callable[[Any, Mapping[str, float]], dict[str, Any]]
_OPTIONAL_HOOKS = ("on_", "before_", "after_", "pause", "timeout")


class Saved(str):
    """A value as a scenario file spells it, which has lost its type."""

    def revived(self, default: object) -> object:
        if isinstance(default, str):
            return str(self)
        if self.endswith("us") and self[:-2].isdigit():
            return timedelta(microseconds=int(self[:-2]))
        for kind in (int, float):
            with contextlib.suppress(ValueError):
                return kind(self)
        return {"none": None, "true": True, "false": False}.get(self, str(self))


def kind_of(part: type[Part]) -> type[Part]:
    """CachePolicy, Strategy or another of the base classes."""
    return next(base for base in part.__mro__ if Part in base.__bases__)


def name_of(part: type[Part]) -> str:
    name = vars(part).get("name")
    return name if isinstance(name, str) else part.__name__.lower()


def register(
    registry: _native.Registry,
    part: type[Part],
    revision: str,
    given: Mapping[str, Mapping[str, Any]],
    taken: set[str],
) -> Maker:
    """`given` has the values that a call mentions, by key and spelling. An argument whose key is `taken`
    keeps its default, and the others' keys are added to those.

    The caller must keep what this returns while anything runs.
    """
    arguments = list(inspect.signature(part.__init__).parameters.values())[1:]
    takes_place = bool(arguments) and arguments[0].kind != inspect.Parameter.KEYWORD_ONLY
    takes_place = takes_place and arguments[0].default in (None, inspect.Parameter.empty)
    declared: list[_native.Parameter] = []
    readers: dict[str, tuple[str, Callable[[float], Any]]] = {}
    for argument in arguments[takes_place:]:
        key = f"{name_of(part)}.{argument.name.lower()}"
        if key in taken and key in given:
            raise ValueError(
                f"{key} is the key of {part.__name__}'s argument {argument.name}, but also of something else; "
                "give the class another `name`, or rename the argument"
            )
        is_free = key not in taken and argument.name.isascii() and argument.kind != argument.POSITIONAL_ONLY
        if is_free and (found := _parameter(key, argument.default, given.get(key, {}))):
            taken.add(key)
            declared.append(found[0])
            readers[argument.name] = key, found[1]

    def make(place: Any, values: Mapping[str, float]) -> dict[str, Any]:
        own = {name: read(values[key]) for name, (key, read) in readers.items()}
        instance = part(*[place][:takes_place], **own)
        if not takes_place:
            setattr(instance, part._place, place)
        return _hooks_of(instance)

    flags = {name for name in ("needs_centrality", "mixes_evicted", "spills_over") if getattr(part, name, False)}
    if all(getattr(part, hook, None) is getattr(Strategy, hook) for hook in ("on_data", "on_nack", "on_timeout")):
        flags.add("only_chooses")
    registry.add(kind_of(part).__name__, name_of(part), make, declared, revision, sorted(flags))
    return make


def _parameter(
    key: str, default: Any, given: Mapping[str, Any]
) -> tuple[_native.Parameter, Callable[[float], Any]] | None:
    """With a function from the key's number to the argument's value. None if no key can give such a value."""
    if isinstance(default, bool):
        return _native.Parameter(key, "flag", default, []), bool
    if isinstance(default, timedelta) and timedelta() <= default <= timedelta(days=300):
        return _native.Parameter(key, "seconds", default.total_seconds(), []), lambda value: timedelta(seconds=value)
    if isinstance(default, numbers.Real) and math.isfinite(default) and abs(float(default)) < 2**53:
        kind: Any = type(default)
        return _native.Parameter(
            key, "number", float(default), []
        ), lambda value: kind(value) if value % 1 == 0 else value
    if default is not None and not isinstance(default, str | int | float):
        return None
    choices: dict[str, Any] = {"none" if default is None else str(default).strip(): default}
    for text, value in given.items():
        choices[text] = choices.get(text, value.revived(default)) if isinstance(value, Saved) else value
    return _native.Parameter(key, "choice", 0, list(choices)), lambda position: list(choices.values())[int(position)]


def _hooks_of(part: Part) -> dict[str, Any]:
    """None stands for a hook that does nothing."""
    hooks: dict[str, Any] = {}
    for name, inherited in vars(kind_of(type(part))).items():
        if inspect.isfunction(inherited) and not name.startswith("_"):
            hook = getattr(part, name)
            is_idle = name.startswith(_OPTIONAL_HOOKS) and getattr(hook, "__func__", None) is inherited
            if not callable(hook):
                raise ValueError(f"{type(part).__name__}.{name} must be a method, but is {hook!r}")
            if inspect.isgeneratorfunction(hook) and name != "choose":
                raise ValueError(f"{type(part).__name__}.{name} has a yield, so its body would never run")
            hooks[name] = None if is_idle else hook
    return hooks


def check_hooks(part: type[Part]) -> None:
    """Refuses a name that looks like a hook but is none, unless the class's own code uses it."""
    known = [name for name in vars(kind_of(part)) if not name.startswith("_")]
    hooks = ", ".join(name for name in known if inspect.isfunction(vars(kind_of(part))[name]))
    members = [(base, *item) for base in part.__mro__[:-1] for item in vars(base).items()]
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
                    f"The hooks are {hooks}. If it is not meant as one, begin its name with an underscore"
                )
