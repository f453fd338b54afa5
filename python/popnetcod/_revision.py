"""A fingerprint of a policy, by which a sweep tells whether it may resume.

It covers every object that the class can reach. One that cannot be compared, or that is a library's and not known to be
pure, gives a fingerprint that never recurs.
"""

import copyreg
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

from ._purity import is_listed, is_pure_module

# Through these attributes, code can reach objects that it does not name.
_BACK_DOORS = frozenset({"__subclasses__", "__globals__", "__builtins__", "f_globals", "f_builtins", "f_back"})
_NATIVE_METHODS = (
    types.MethodDescriptorType,
    types.ClassMethodDescriptorType,
    types.WrapperDescriptorType,
    types.GetSetDescriptorType,
    types.MemberDescriptorType,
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
            yield self._whole_module(thing)
        elif callable(thing) and is_listed(thing):
            yield from (self._library(getattr(thing, "__module__", None)), thing.__name__)
        elif isinstance(thing, type):
            if library := self._library(thing.__module__):
                _require_pure(thing.__module__, thing.__qualname__)
                yield from (library, thing.__qualname__)
            else:
                yield thing.__bases__
                yield from (item for item in vars(thing).items() if not _is_bookkeeping(*item))
        elif isinstance(thing, types.FunctionType):
            yield from self._function(thing)
        elif isinstance(thing, types.MethodType):
            # A listed class vouches for its own methods.
            kind = type(thing.__self__)
            is_vouched = is_listed(kind) and getattr(kind, thing.__name__, None) is thing.__func__
            yield from (thing.__name__ if is_vouched else thing.__func__, thing.__self__)
        elif isinstance(thing, types.BuiltinFunctionType | types.MethodWrapperType):
            if isinstance(thing.__self__, types.ModuleType | None):
                _require_pure(thing.__module__, thing.__qualname__)
                yield from (thing.__module__, thing.__qualname__)
            else:
                yield from (thing.__name__, thing.__self__)
        elif isinstance(thing, _NATIVE_METHODS):
            yield from (thing.__name__, thing.__objclass__)
        elif isinstance(thing, property):
            yield from (thing.fget, thing.fset)
        elif isinstance(thing, functools.cached_property):
            yield thing.func
        elif isinstance(thing, staticmethod | classmethod) or hasattr(type(thing), "cache_info"):
            yield thing.__wrapped__
        else:
            yield from self._instance(thing)

    def _function(self, function: Any) -> Iterator[object]:
        home = function.__globals__.get("__name__")  # A decorator copies __module__, but not this.
        cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
        enclosed = {name: cell.cell_contents for name, cell in cells if _is_filled(cell)}
        if library := self._library(home):
            _require_pure(home, function.__qualname__)
            yield from (library, function.__code__.co_qualname)
            # The cache of a singledispatch function changes with each new type.
            yield from [function.registry] if hasattr(function, "dispatch") else enclosed.values()
            return
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__, vars(function))
        yield from (value for value in enclosed.values() if not isinstance(value, types.ModuleType))
        scope = function.__builtins__ | function.__globals__
        steps = [step for step in steps_of(function.__code__) if step.opname != "EXTENDED_ARG"]
        for position, step in enumerate(steps):
            if step.opname == "IMPORT_NAME":
                if not _can_be_used_whole(step.argval):
                    raise _IncomparableError(f"{function.__qualname__} imports {step.argval} as it runs")
            elif step.opcode in dis.hasname and step.argval in _BACK_DOORS:
                raise _IncomparableError(f"{function.__qualname__} uses {step.argval!r}, which can reach anything")
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield _member(scope.get(step.argval), steps[position + 1 :])
            elif step.opname.startswith("LOAD_") and step.opname.endswith("DEREF"):
                yield _member(enclosed.get(step.argval), steps[position + 1 :])

    def _whole_module(self, module: types.ModuleType) -> object:
        """For one that is passed around, so that any of its members may be used."""
        name = module.__name__
        if _can_be_used_whole(name):
            return name
        if self._library(name) or not getattr(module, "__file__", None) or name == "__main__":
            raise _IncomparableError(f"it names the whole module {name}")
        return {name: value for name, value in vars(module).items() if not name.startswith("__")}

    def _instance(self, thing: Any) -> Iterator[object]:
        """Its class, and what a pickle would keep."""
        kind = type(thing)
        try:
            reduce = copyreg.dispatch_table.get(kind)
            state = reduce(thing) if reduce else thing.__reduce_ex__(4)
        except Exception:
            raise _IncomparableError(f"it holds a {kind.__name__}, which cannot be compared") from None
        if isinstance(state, str):
            # Only its name is known, as with compiled functions.
            if callable(thing) and not is_listed(kind):
                _require_pure(getattr(thing, "__module__", None), state)
            yield from (kind, state, getattr(thing, "__module__", None))
        else:
            yield kind
            yield from (list(part) if isinstance(part, Iterator) else part for part in state[1:])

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


def _require_pure(module: str | None, name: str) -> None:
    if not is_pure_module(module):
        raise _IncomparableError(f"it uses {name!r} of {module}, which is not known to read nothing from outside")


def _can_be_used_whole(module: str) -> bool:
    return is_pure_module(module) and module != "random"  # Its shared generator is seeded from outside.


def _member(thing: object, following: list[dis.Instruction]) -> object:
    """Follows the dots after a module's name, as in numpy.linalg.norm."""
    for step in following:
        is_dot = step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval != "__dict__"
        if not (is_dot and isinstance(thing, types.ModuleType) and hasattr(thing, step.argval)):
            break
        thing = getattr(thing, step.argval)
    return thing
