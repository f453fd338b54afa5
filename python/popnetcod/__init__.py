"""A testbed for caching in network-coded Named Data Networking. docs/python.md is the manual."""

from ._native import Codec, DataArrival, Decoder, InterestArrival, NameParts, PathSummary, RouterView
from ._native import version as _version
from ._packets import Encoder, Recoder
from ._policy import CachePolicy
from ._run import Result, ResultWarning, run
from ._sweep import sweep

__version__ = _version
__all__ = [
    "CachePolicy",
    "Codec",
    "DataArrival",
    "Decoder",
    "Encoder",
    "InterestArrival",
    "NameParts",
    "PathSummary",
    "Recoder",
    "Result",
    "ResultWarning",
    "RouterView",
    "run",
    "sweep",
]
