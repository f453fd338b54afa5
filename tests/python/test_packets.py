import functools
import math
import zlib

import numpy
import pytest
from conftest import command
from popnetcod import Codec, Decoder, Encoder, Recoder

DATA = numpy.random.default_rng(1).bytes(1_000_003)


def test_data_crosses_a_lossy_relay_and_is_repaired():
    encoder, recoder, decoder = Encoder(DATA, seed=1), Recoder(seed=2), Decoder()
    assert not decoder.complete and decoder.missing() == {} and decoder.size is None
    assert list(recoder.packets()) == []
    packets = list(encoder.packets(redundancy=0.3))
    assert len(packets) == 25 * math.ceil(1.3 * 32) + 2
    assert {len(packet) for packet in packets} == {encoder.packet_bytes} == {1282}
    assert sum(recoder.add(packet) for packet in packets[:294] + packets[306:]) == 799
    for packet in recoder.packets(redundancy=0.1):
        decoder.add(packet)
    assert decoder.missing() == {7: 2}
    with pytest.raises(ValueError, match="generation 7 still lacks 2 packets"):
        decoder.data()
    assert decoder.add(encoder.packet(7)) and decoder.add(encoder.packet(7))
    assert decoder.complete and decoder.data() == DATA


def test_batches_use_the_callers_buffers():
    encoder, decoder = Encoder(DATA, systematic=False, seed=1, threads=2), Decoder()
    buffer = numpy.empty(2_000_000, "uint8")
    size = encoder.packets_into(encoder.counts(0.1), buffer)
    assert buffer[:size].tobytes() == b"".join(Encoder(DATA, systematic=False, seed=1).packets(0.1))
    assert decoder.add_many(buffer[:size]) == 801
    decoder.data_into(buffer[: decoder.size])
    assert buffer[: decoder.size].tobytes() == DATA


def test_a_stream_is_taken_as_it_is_finished():
    decoder, parts = Decoder(), []
    for packet in Encoder(DATA).packets():
        decoder.add(packet)
        if not parts:
            assert decoder.source_packet(0, 0) == DATA[:1250] and decoder.source_packet(1, 0) is None
        parts += map(decoder.take, decoder.finished())
    assert len(parts) == 26 and b"".join(parts) == DATA


def test_an_encoder_keeps_the_data_that_it_was_given():
    data = bytearray(b"before")
    encoder, decoder = Encoder(data), Decoder()
    data[:] = b"and long after"
    decoder.add(encoder.packet(0))
    assert decoder.data() == b"before"


def test_the_checksum_is_zlibs_and_the_commands_read_the_packets(tmp_path):
    packets = list(Encoder(b"some text", packet_size=2).packets(1))
    assert all(zlib.crc32(packet[:-4]).to_bytes(4, "little") == packet[-4:] for packet in packets)
    (tmp_path / "packets").write_bytes(b"".join(packets))
    assert command("decode", tmp_path / "packets").stdout == "some text"


def test_bad_calls_are_errors():
    encoder = Encoder(b"data")
    for call in (
        lambda: Encoder(b"", field=3),
        lambda: Encoder(b"", generation_size=-1),
        lambda: encoder.packets(-1),
        lambda: encoder.packet(-1),
        lambda: encoder.packets_into({0: 2}, bytearray(1282)),
        lambda: Recoder().packet(0),
        lambda: Decoder().add(encoder.packet(0)[:-1]),
        lambda: Decoder().data(),
        lambda: Decoder().take(0),
    ):
        with pytest.raises(ValueError, match="codec: "):
            call()
    for call in (lambda: Encoder("text"), lambda: Encoder(numpy.arange(3)), lambda: Decoder().add(numpy.zeros(40))):
        with pytest.raises(TypeError):
            call()


def test_errors_say_what_to_give_instead():
    for make in (functools.partial(Encoder, b""), Recoder, Codec):
        for seed in (-1, 2**64):
            with pytest.raises(ValueError, match="the seed must be from 0 to"):
                make(seed=seed)
        with pytest.raises(TypeError, match="the seed must be an integer"):
            make(seed=1.5)
        make(seed=numpy.uint64(2**64 - 1))
    for receiver in (Recoder(), Decoder()):
        with pytest.raises(TypeError, match="join"):
            receiver.add_many([Encoder(b"data").packet(0)])
