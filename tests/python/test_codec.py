import array

import numpy
import pytest
from popnetcod import Codec

SHAPE = {"generation_size": 20, "packet_size": 77}
DATA = numpy.random.default_rng(1).integers(0, 256, (20, 77), numpy.uint8)


def test_a_decode_by_hand():
    # In GF(2^8) with 0x11D, 2 * 0x80 = 0x1D.
    codec = Codec(generation_size=2, packet_size=1)
    assert codec.add(b"\1\0", b"\x80") and not codec.add(b"\2\0", b"\x1d")
    assert codec.add(bytearray([2, 1]), array.array("B", [0x1D ^ 7]))
    assert codec.decode() == b"\x80\7"


def test_many_packets_cross_a_relay_in_any_buffer():
    source = Codec(numpy.asfortranarray(DATA), **SHAPE)
    relay, receiver = Codec(**SHAPE, seed=2), Codec(**SHAPE, seed=3)
    assert relay.add_many(*source.emit_many(25)) == 20
    coefficients, payloads = numpy.empty((25, 20), numpy.uint8), bytearray(25 * 77)
    relay.emit_into(coefficients, memoryview(payloads))
    receiver.add_many(coefficients, payloads)
    decoded = numpy.zeros_like(DATA)
    receiver.decode_into(decoded)
    assert (decoded == DATA).all()
    receiver.evict()
    assert receiver.rank() == 19 and not receiver.complete()


def test_many_at_once_are_the_packets_one_by_one():
    codec = Codec(DATA, **SHAPE)
    singly = [codec.emit() for _ in range(300)]
    assert Codec(DATA, **SHAPE).emit_many(300) == tuple(b"".join(part) for part in zip(*singly, strict=True))


def test_bad_calls_are_errors():
    source = Codec(DATA, **SHAPE)
    for call in (
        lambda: Codec(generation_size=-1),
        lambda: Codec(b"short"),
        lambda: Codec().emit(),
        lambda: Codec().decode(),
        lambda: source.emit_many(-1),
        lambda: source.add(bytes(40), bytes(154)),
        lambda: source.add_many(bytes(21), bytes(77)),
        lambda: source.emit_into(bytearray(40), bytearray(77)),
        lambda: source.decode_into(bytearray(5)),
    ):
        with pytest.raises(ValueError, match="codec: "):
            call()
    with pytest.raises(BufferError):
        source.decode_into(bytes(20 * 77))
    with pytest.raises(TypeError):
        source.add("text", 3)


@pytest.mark.parametrize("kind", [int, "uint16", float, object])
def test_arrays_of_wider_items_are_not_taken_for_bytes(kind):
    codec = Codec(generation_size=8, packet_size=8)
    wide, narrow = numpy.eye(8, dtype=kind), numpy.eye(8, dtype="uint8")
    for call in (
        lambda: codec.add_many(wide, bytes(wide.nbytes)),
        lambda: codec.add_many(narrow, wide),
        lambda: codec.add(wide[0], narrow[0]),
        lambda: codec.add(narrow[0], wide[0]),
        lambda: codec.emit_into(wide, narrow),
        lambda: codec.emit_into(narrow, wide),
        lambda: codec.decode_into(wide),
        lambda: Codec(wide, generation_size=8, packet_size=wide.nbytes // 8),
    ):
        with pytest.raises(TypeError, match="must hold bytes"):
            call()
    assert codec.rank() == 0
