#pragma once

#include "codec/wire.hpp"
#include "support/packets.hpp"

namespace popnetcod::test {

/// A fuzzer cannot guess a checksum, so each packet that lacks nothing else is given the right one.
inline Bytes with_right_checksums(Bytes bytes) {
  for (std::size_t at = 0; at < bytes.size();) {
    codec::WirePacket packet;
    const codec::Defect defect = read_packet(std::span(bytes).subspan(at), packet);
    if (defect == codec::Defect::damaged) reseal(std::span(bytes).subspan(at, packet.bytes.size()));
    at += packet.bytes.empty() ? 1 : packet.bytes.size();
  }
  return bytes;
}

/// Gives the bytes to the commands' readers, with so little memory that every path is taken, and to a Decoder.
inline void fuzz_packets(const std::string& text) {
  const Bytes bytes = with_right_checksums({text.begin(), text.end()});
  const auto refusable = [](auto work) {
    try {
      work();
    } catch (const std::runtime_error& error) {
      if (std::string_view(error.what()).empty()) throw;
    }
  };
  MemoryEnds relay(bytes, 100);
  refusable([&] { recode_stream(relay.ends, {.seed = 1}, 0.5, 0, 4000); });
  try {
    Decoder().add_many(relay.output);
  } catch (const InputError& error) {
    throw std::logic_error(std::string("our own output was refused: ") + error.what());
  }
  MemoryEnds sink(bytes, 100);
  refusable([&] { decode_stream(sink.ends, {}, 0); });
  refusable([&] {
    Decoder decoder;
    decoder.add_many(bytes);
    for (const auto& [generation, count] : decoder.missing(4)) static_cast<void>(decoder.source_packet(generation, 0));
    if (decoder.data() != sink.output) throw std::logic_error("the library and the command differ");
  });
}

}  // namespace popnetcod::test
