"""What a part may use of Python and its libraries: only that which is known to read nothing from outside."""

import sys
from typing import Any

# All their functions and classes.
_MODULES = (
    "abc _abc array binascii bisect _bisect cmath collections collections.abc _collections copy dataclasses enum "
    "fractions functools _functools hashlib _hashlib _blake2 heapq _heapq itertools math numbers operator _operator "
    "random _random re reprlib statistics string struct _struct types typing weakref _weakref _weakrefset zlib "
    "popnetcod popnetcod._native popnetcod._packets popnetcod._parts"
)
# Of these modules only the objects listed, under whatever name a part knows them.
_MEMBERS = {
    "builtins": "abs all any ascii bin callable chr delattr dir divmod format getattr hasattr hash hex id isinstance "
    "issubclass iter len max min next oct ord pow print repr round setattr sorted sum vars __build_class__",
    "argparse": "Namespace",
    "datetime": "timedelta",
    "json": "dumps loads",
    "logging": "Logger RootLogger getLogger debug info warning error",
    "warnings": "warn",
    "numpy": "all allclose any append arange argmax argmin argpartition argsort argwhere array array_equal asarray "
    "average bincount clip column_stack concatenate convolve copy corrcoef count_nonzero cov cumprod cumsum delete "
    "diag diff digitize dot dtype einsum empty empty_like errstate eye finfo flatnonzero flip fromiter full full_like "
    "histogram hstack identity iinfo inner insert interp isclose isin lexsort linspace logspace max mean median min "
    "nan_to_num ndarray nonzero ones ones_like outer pad partition percentile polyfit polyval prod quantile ravel "
    "repeat reshape roll round searchsorted sort squeeze stack std sum take tile trace transpose ufunc unique var "
    "vstack where zeros zeros_like",
    "numpy.linalg": "cholesky det eig eigh inv lstsq norm pinv qr solve svd",
    "numpy.random": "Generator MT19937 PCG64 Philox RandomState SFC64 SeedSequence default_rng",
}


def is_pure_module(name: str | None) -> bool:
    """Whether every function and class that it defines is."""
    return name in _MODULES.split()


def is_listed(thing: Any) -> bool:
    """Whether it is a pure member of a module that has other members too."""
    if isinstance(thing, type):
        numpy = sys.modules.get("numpy")
        if thing.__module__ == "builtins" or (
            numpy and thing.__module__.startswith("numpy") and issubclass(thing, numpy.generic | numpy.dtype)
        ):
            return True
    loaded = ((vars(sys.modules[module]), names) for module, names in _MEMBERS.items() if module in sys.modules)
    return any(members.get(name) is thing for members, names in loaded for name in names.split())
