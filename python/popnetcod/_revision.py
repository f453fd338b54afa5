"""A fingerprint of a policy, by which a sweep tells whether it may resume.

It covers all that the class can reach by name. Whatever cannot be compared gives a fingerprint that never recurs.
"""

import dis
import functools
import hashlib
import importlib.util
import site
import sys
import sysconfig
import types
import uuid
from collections.abc import Iterator
from typing import Any

# Code that uses one of these names can depend on a file or on the environment.
_OUTSIDE = frozenset(
    {"open", "read_text", "read_bytes", "load", "loadtxt", "genfromtxt", "fromfile", "environ", "getenv", "argv"}
    | {"read_csv", "read_json", "read_parquet", "read_pickle", "connect", "eval", "exec", "globals", "import_module"}
)


class _IncomparableError(Exception):
    pass


def revision_of(policy: type) -> tuple[str, str]:
    """The fingerprint, and why it will not recur, if it will not."""
    try:
        return _Fingerprint(policy).of(policy)[:32], ""
    except (_IncomparableError, RecursionError) as error:
        return uuid.uuid4().hex, str(error)


def steps_of(code: types.CodeType) -> Iterator[dis.Instruction]:
    """With those of the functions and comprehensions within."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from steps_of(constant)


class _Fingerprint:
    def __init__(self, policy: type) -> None:
        self._own = {base.__module__.partition(".")[0] for base in policy.__mro__} - sys.stdlib_module_names
        self._own.discard("popnetcod")
        self._libraries = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
        self._seen: dict[int, tuple[int, object]] = {}  # It keeps them alive, so that no id is used again.

    def of(self, thing: object) -> str:
        if type(thing) in (type(None), type(...), bool, int, float, complex, str):
            return repr(thing)
        if type(thing) in (bytes, bytearray):
            return hashlib.sha256(thing).hexdigest()  # type: ignore[arg-type]
        if type(thing) not in (tuple, frozenset):
            if id(thing) in self._seen:
                return f"#{self._seen[id(thing)][0]}"
            self._seen[id(thing)] = len(self._seen), thing
        parts = [self.of(part) for part in self._parts_of(thing)]
        text = "\n".join([type(thing).__name__, *(sorted(parts) if isinstance(thing, set | frozenset) else parts)])
        return hashlib.sha256(text.encode()).hexdigest()

    def _parts_of(self, thing: Any) -> Iterator[object]:
        if type(thing) in (tuple, list) or isinstance(thing, set | frozenset):
            yield from thing
        elif type(thing) in (dict, types.MappingProxyType):
            yield from thing.items()
        elif isinstance(thing, types.CodeType):
            yield from (thing.co_code, thing.co_names, thing.co_consts, thing.co_varnames, thing.co_exceptiontable)
        elif isinstance(thing, types.ModuleType):
            yield self._library(thing.__name__) or self._own_module(thing)
        elif isinstance(thing, type | types.FunctionType) and (library := self._library(thing.__module__)):
            yield from (library, thing.__qualname__)
            yield from self._enclosed_by(thing) if "<locals>" in thing.__qualname__ else ()
        elif isinstance(thing, type):
            yield thing.__bases__
            yield from (item for item in vars(thing).items() if not _is_bookkeeping(*item))
        elif isinstance(thing, types.FunctionType):
            yield from (thing.__code__, thing.__defaults__, thing.__kwdefaults__, vars(thing))
            yield from self._enclosed_by(thing)
            yield from self._named_by(thing)
        elif isinstance(thing, types.MethodType):
            yield from (thing.__func__, thing.__self__)
        elif isinstance(thing, property):
            yield from (thing.fget, thing.fset)
        elif isinstance(thing, functools.cached_property):
            yield thing.func
        elif isinstance(thing, staticmethod | classmethod) or hasattr(type(thing), "cache_info"):
            yield thing.__wrapped__
        else:
            yield from _state_of(thing)

    def _enclosed_by(self, thing: Any) -> Iterator[object]:
        yield from (cell.cell_contents for cell in getattr(thing, "__closure__", None) or () if _is_filled(cell))

    def _named_by(self, function: types.FunctionType) -> Iterator[object]:
        steps = list(steps_of(function.__code__))
        names = {step.argval for step in steps if step.opcode in dis.hasname}
        if not self._library(function.__globals__.get("__name__", "")):
            reads = sorted(names & _OUTSIDE)
            reads += (step.argval for step in steps if step.opname == "IMPORT_NAME" and not self._library(step.argval))
            if reads:
                raise _IncomparableError(f"{function.__qualname__} uses {reads[0]!r}, which can read from outside")
        for step in steps:
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield function.__globals__.get(step.argval)

    def _own_module(self, module: types.ModuleType) -> object:
        if not getattr(module, "__file__", None) or module.__name__ == "__main__":
            raise _IncomparableError(f"it names the whole module {module.__name__}")
        return {name: value for name, value in vars(module).items() if not name.startswith("__")}

    def _library(self, module: str | None) -> str:
        """The name and version of an installed package, or nothing if the module is the user's own."""
        package = (module or "").partition(".")[0]
        if package == "popnetcod" or package in sys.stdlib_module_names:
            return package
        if not package or package in self._own:
            return ""
        loaded = sys.modules.get(package)
        spec = getattr(loaded, "__spec__", None) if loaded else importlib.util.find_spec(package)
        is_installed = spec is not None and (spec.origin or "").startswith(self._libraries)
        return f"{package} {getattr(loaded, '__version__', '')}" if is_installed else ""


def _is_bookkeeping(name: str, value: object) -> bool:
    return name == "_abc_impl" or (name.startswith("__") and name.endswith("__") and not callable(value))


def _is_filled(cell: types.CellType) -> bool:
    try:
        return cell.cell_contents is cell.cell_contents
    except ValueError:
        return False


def _state_of(thing: Any) -> Iterator[object]:
    """What a pickle would keep, which covers NumPy's arrays, collections, and instances of the user's classes."""
    try:
        state = thing.__reduce_ex__(4)
    except Exception:
        if type(thing).__name__ != "ufunc":
            raise _IncomparableError(f"it holds a {type(thing).__name__}, which cannot be compared") from None
        state = thing.__name__
    if isinstance(state, str):
        yield from (state, getattr(thing, "__module__", None))
    else:
        yield from (list(part) if isinstance(part, Iterator) else part for part in state)
