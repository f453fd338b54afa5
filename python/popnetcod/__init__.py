"""A testbed for caching in network-coded Named Data Networking. docs/python.md is the manual."""

from ._native import (
    ClientFace,
    Codec,
    DataArrival,
    Decoder,
    FailedInterest,
    Feedback,
    IncomingData,
    InterestArrival,
    LinkView,
    NameParts,
    NextHop,
    NodeView,
    OfferedPacket,
    OutgoingInterest,
    PathSummary,
    Player,
    RouterView,
)
from ._native import version as _version
from ._packets import Encoder, Recoder
from ._parts import AdaptationRule, CachePolicy, CongestionControl, QueueDiscipline, Strategy
from ._report import report
from ._run import Result, ResultWarning, run
from ._sweep import sweep

__version__ = _version
__all__ = [
    "AdaptationRule",
    "CachePolicy",
    "ClientFace",
    "Codec",
    "CongestionControl",
    "DataArrival",
    "Decoder",
    "Encoder",
    "FailedInterest",
    "Feedback",
    "IncomingData",
    "InterestArrival",
    "LinkView",
    "NameParts",
    "NextHop",
    "NodeView",
    "OfferedPacket",
    "OutgoingInterest",
    "PathSummary",
    "Player",
    "QueueDiscipline",
    "Recoder",
    "Result",
    "ResultWarning",
    "RouterView",
    "Strategy",
    "report",
    "run",
    "sweep",
]
