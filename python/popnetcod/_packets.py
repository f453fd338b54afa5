"""Encoder and Recoder: the native ones, with an iterator over their packets."""

from collections.abc import Iterator

from . import _native

_BATCH_BYTES = 1 << 20


def _packets(sender: _native.Encoder | _native.Recoder, counts: dict[int, int]) -> Iterator[bytes]:
    size = sender.packet_bytes
    for batch in _batches(counts, _BATCH_BYTES // max(size, 1)):
        buffer = memoryview(bytearray(sum(batch.values()) * size))
        for start in range(0, sender.packets_into(batch, buffer), size):
            yield buffer[start : start + size].tobytes()


def _batches(counts: dict[int, int], most: int) -> Iterator[dict[int, int]]:
    """The same counts, in parts of at most so many packets."""
    batch: dict[int, int] = {}
    room = most
    for generation, count in counts.items():
        while count > 0:
            batch[generation] = part = min(count, room)
            count, room = count - part, room - part
            if room == 0:
                yield batch
                batch, room = {}, most
    if batch:
        yield batch


class Encoder(_native.Encoder):
    """Makes packets from data of any length. Each call goes on where the last one stopped, so there are always more."""

    def packets(self, redundancy: float = 0.0) -> Iterator[bytes]:
        """For each generation in turn, as many packets as its size times 1 + redundancy, rounded up."""
        return _packets(self, self.counts(redundancy))


class Recoder(_native.Recoder):
    """Makes fresh combinations of the packets that it is given, without decoding them."""

    def packets(self, redundancy: float = 0.0) -> Iterator[bytes]:
        """For each generation in turn, as many packets as its rank times 1 + redundancy, rounded up."""
        return _packets(self, self.counts(redundancy))
