"""The base classes of the parts that can be written in Python. Times are in seconds."""

from __future__ import annotations

from collections.abc import Iterable
from typing import ClassVar, Literal

from ._native import (
    ClientFace,
    DataArrival,
    FailedInterest,
    Feedback,
    IncomingData,
    InterestArrival,
    LinkView,
    NodeView,
    OfferedPacket,
    OutgoingInterest,
    Player,
    RouterView,
)


class Part:
    """The keyword arguments of a subclass's __init__ that have defaults are its parameters: the keys NAME.ARGUMENT."""

    _place: ClassVar[str]  # The attribute that holds what it knows of where it is.


class CachePolicy(Part):
    """Decides what one router keeps. Each router has an instance, and a hook that is not defined costs nothing.

    A name is an integer that stands for one generation, at every router and for the whole run.
    """

    _place = "router"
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


class Strategy(Part):
    """Chooses next hops. Each router and client has an instance."""

    _place = "node"
    NACK: ClassVar[Literal["nack"]] = "nack"
    spills_over: ClassVar[bool] = False  # A client offers it the next hops whose windows have room, and does not wait.

    def __init__(self, node: NodeView) -> None:
        self.node = node

    def choose(self, interest: OutgoingInterest) -> int | Iterable[int] | Literal["nack"] | None:
        """A next hop's `.face`, a list of those, None to drop the Interest, or self.NACK to refuse it."""
        raise NotImplementedError(f"{type(self).__name__} must define choose")

    def on_data(self, data: IncomingData) -> None:
        """For every Data packet that arrives."""

    def on_nack(self, interest: FailedInterest) -> None:
        """For an Interest that a neighbour has refused."""

    def on_timeout(self, interest: FailedInterest) -> None:
        """For an Interest that has expired."""

    def on_timer(self) -> None:
        """At the time that self.node.wake_after() has set."""


class CongestionControl(Part):
    """Decides how fast a client asks on one face. The three questions are asked at the start and after each hook."""

    _place = "face"

    def __init__(self, face: ClientFace) -> None:
        self.face = face

    def on_data(self, answer: Feedback) -> None:
        """For an Interest that has been answered."""

    def on_loss(self, loss: Feedback) -> None:
        """For an Interest that has timed out, or that repair has found lost."""

    def on_late_data(self, answer: Feedback) -> None:
        """For Data that comes after on_loss(), and before the client has asked again."""

    def window(self) -> float:
        """The most Interests outstanding."""
        raise NotImplementedError(f"{type(self).__name__} must define window")

    def pause(self) -> float:
        """The least time from one Interest to the next."""
        return 0

    def timeout(self) -> float:
        """When an Interest counts as lost. 0 is the Interest lifetime."""
        return 0


class QueueDiscipline(Part):
    """Decides the fate of each packet that is given to one direction of a link."""

    _place = "link"

    def __init__(self, link: LinkView) -> None:
        self.link = link

    def judge(self, packet: OfferedPacket) -> Literal["pass", "mark", "drop"]:
        raise NotImplementedError(f"{type(self).__name__} must define judge")


class AdaptationRule(Part):
    """Chooses the representation of each of one viewer's segments."""

    _place = "player"

    def __init__(self, player: Player) -> None:
        self.player = player

    def on_segment(self, bits_per_second: float) -> None:
        """With the rate at which a segment has just come."""

    def choose(self, buffer: float) -> int:
        """A position in self.player.bitrates. `buffer` is the playing time in hand."""
        raise NotImplementedError(f"{type(self).__name__} must define choose")
