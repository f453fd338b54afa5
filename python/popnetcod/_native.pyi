import os
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from typing_extensions import Buffer

_Bytes: TypeAlias = Buffer | Any  # Before Python 3.12, NumPy does not declare its arrays to be buffers.

version: str

class Codec:
    """One node's packets of one generation: encoder, recoder and decoder in one. With `data` it is a source."""

    def __init__(
        self,
        data: _Bytes | None = None,
        *,
        generation_size: int = 100,
        packet_size: int = 1250,
        seed: int = 1,
        backend: str = "auto",
    ) -> None: ...
    def rank(self) -> int: ...
    def complete(self) -> bool: ...
    def add(self, coefficients: _Bytes, payload: _Bytes) -> bool:
        """Keeps the packet and returns True if it raises the rank."""
    def add_many(self, coefficients: _Bytes, payloads: _Bytes) -> int:
        """Takes packets that lie one after the other, and returns how many it has kept."""
    def emit(self) -> tuple[bytes, bytes]:
        """The coefficients and payload of a fresh random combination."""
    def emit_many(self, count: int) -> tuple[bytes, bytes]: ...
    def emit_into(self, coefficients: _Bytes, payloads: _Bytes) -> None:
        """Fills two writable buffers with as many packets as they have room for."""
    def evict(self) -> None:
        """Forgets one packet, chosen at random."""
    def decode(self) -> bytes: ...
    def decode_into(self, data: _Bytes) -> None: ...

class _Sender:
    @property
    def packet_bytes(self) -> int:
        """The size of each packet that it makes, header included."""
    def counts(self, redundancy: float = 0.0) -> dict[int, int]:
        """How many packets of each generation `packets(redundancy)` gives."""
    def packet(self, generation: int) -> bytes: ...
    def packets_into(self, counts: Mapping[int, int], buffer: _Bytes) -> int:
        """Writes so many packets of each generation one after the other, and returns the bytes that they take."""

class _Receiver:
    def add(self, packet: _Bytes) -> bool:
        """Keeps the packet and returns True if it raises a rank. A damaged or foreign one is a ValueError."""
    def add_many(self, packets: _Bytes) -> int:
        """Takes packets that lie one after the other, and returns how many it has kept. If one is refused, all are."""

class Encoder(_Sender):
    def __init__(
        self,
        data: _Bytes,
        generation_size: int = 32,
        packet_size: int = 1250,
        field: int = 256,
        density: float = 1.0,
        systematic: bool = True,
        seed: int | None = None,
        *,
        backend: str = "auto",
        threads: int = 0,
    ) -> None: ...

class Recoder(_Sender, _Receiver):
    def __init__(self, *, seed: int | None = None, backend: str = "auto", threads: int = 0) -> None: ...
    def forget(self, generation: int) -> None:
        """Frees a generation. If that had its full rank, later packets of it are ignored."""

class Decoder(_Receiver):
    """Gets the data back from any packets of it, in any order."""

    def __init__(self, *, backend: str = "auto", threads: int = 0) -> None: ...
    @property
    def complete(self) -> bool: ...
    @property
    def size(self) -> int | None:
        """The data's length, once a packet has told it."""
    def to_html(self) -> str: ...
    def missing(self, limit: int = 65536) -> dict[int, int]:
        """The packets that each of the first `limit` unfinished generations lacks. Empty before the first packet."""
    def data(self) -> bytes:
        """The whole data, checked against its hash."""
    def data_into(self, buffer: _Bytes) -> None: ...
    def source_packet(self, generation: int, index: int) -> bytes | None:
        """One packet's worth of the data, as soon as the packets so far determine it."""
    def finished(self) -> list[int]:
        """The generations that can be taken, in order."""
    def take(self, generation: int) -> bytes:
        """Returns a finished generation's data, and frees it."""

class NameParts:
    content: int
    segment: int
    representation: int
    generation: int

class PathSummary:
    capacity: float
    highest_centrality: float
    routers: int

class InterestArrival:
    name: int
    face: int
    caching_down: bool
    is_new_request: bool

class DataArrival:
    name: int
    cached_up: bool
    served_by_store: bool
    above: PathSummary
    below: PathSummary

class RouterView:
    """As in cache_policy.hpp, with times in seconds."""

    def now(self) -> float: ...
    def interest_lifetime(self) -> float: ...
    def capacity(self) -> int: ...
    def downstream_faces(self) -> int: ...
    def is_edge(self) -> bool: ...
    def centrality(self) -> float: ...
    def parts(self, name: int) -> NameParts: ...
    def extent(self, name: int) -> NameParts: ...
    def generation_size(self, name: int) -> int: ...
    def weight(self, name: int) -> int: ...
    def rank(self, name: int) -> int: ...
    def unsent(self, name: int, face: int) -> int: ...
    def hold(self, name: int) -> None: ...
    def release(self, name: int) -> None: ...
    def random(self) -> float: ...
    def name(self) -> str: ...
    def tag(self) -> float: ...
    def set_tag(self, tag: float) -> None: ...

class NodeView:
    """As in strategy.hpp, with times in seconds."""

    def name(self) -> str: ...
    def is_client(self) -> bool: ...
    def faces(self) -> int: ...
    def neighbour(self, face: int) -> str: ...
    def now(self) -> float: ...
    def interest_lifetime(self) -> float: ...
    def parts(self, name: int) -> NameParts: ...
    def random(self) -> float: ...
    def random_below(self, count: int) -> int: ...
    def tag(self) -> float: ...
    def set_tag(self, tag: float) -> None: ...
    def wake_after(self, delay: float) -> None: ...

class NextHop:
    face: int
    listed: int
    cost: float
    outstanding: int
    total_outstanding: int
    last_used: float | None

class OutgoingInterest:
    name: int
    prefix: int
    face: int | None
    is_retry: bool
    next_hops: list[NextHop]

class IncomingData:
    name: int
    prefix: int
    face: int
    round_trip: float | None
    is_marked: bool
    askers: list[int]

class FailedInterest:
    name: int
    prefix: int
    face: int

class ClientFace:
    client: str
    neighbour: str
    window: int
    interest_lifetime: float

class Feedback:
    now: float
    sent: float
    outstanding: int
    is_marked: bool
    number: int
    next_number: int
    def round_trip(self) -> float: ...

class LinkView:
    def sender(self) -> str: ...
    def receiver(self) -> str: ...
    def bits_per_second(self) -> float: ...
    def delay(self) -> float: ...
    def capacity(self) -> int: ...
    def random(self) -> float: ...

class OfferedPacket:
    now: float
    wait: float
    bytes: int
    is_data: bool
    queued_packets: int
    queued_bytes: int

class Player:
    bitrates: list[float]
    segment_duration: float
    buffer_limit: float

# The rest is the package's own.

class Parameter:
    def __init__(self, key: str, kind: str, default: float, choices: list[str], /) -> None: ...

class Registry:
    def add(
        self,
        kind: str,
        name: str,
        make: Callable[[Any, Mapping[str, float]], Mapping[str, Any]],
        parameters: list[Parameter],
        revision: str,
        flags: list[str],
        /,
    ) -> None: ...

class Scenario:
    def __init__(self, preset_or_file: str, parts: Registry, /) -> None: ...
    def set(self, key: str, value: str, /) -> None: ...
    def get(self, key: str, /) -> str: ...
    def to_toml(self) -> str: ...

class RunOptions:
    def __init__(self, backend: str, threads: int, on_progress: Callable[[float], bool], gpu_work: str, /) -> None: ...

class Results:
    def json(self) -> str: ...

class Run:
    def __init__(
        self,
        scenario: Scenario,
        options: RunOptions,
        keeps_tables: bool,
        period_ns: int,
        keeps_gil: bool,
        folder: bytes,
        /,
    ) -> None: ...
    def results(self) -> Results: ...
    def to_html(self) -> str: ...
    def warnings(self) -> list[str]: ...
    def table(self, name: str, /) -> list[dict[str, Any]]: ...

class Sweep:
    def __init__(
        self,
        scenario: Scenario,
        axes: list[tuple[str, list[str]]],
        folder: os.PathLike[str],
        options: RunOptions,
        on_note: Callable[[str], None],
        on_warning: Callable[[str], None],
        /,
    ) -> None: ...
    def finish(self) -> list[str]: ...
    def table(self) -> list[dict[str, Any]]: ...
    def to_html(self) -> str: ...
    def missing(self) -> list[int]: ...
    def scenario(self, run: int, /) -> Scenario: ...
    def save(self, run: int, results: Results, /) -> None: ...
    def close(self) -> None: ...

def make_report(
    folder: os.PathLike[str],
    x: str,
    metrics: list[str],
    log: bool,
    relative_to: str,
    on_warning: Callable[[str], None],
    /,
) -> os.PathLike[str]: ...
def run_command_line(arguments: list[bytes], /) -> int: ...
