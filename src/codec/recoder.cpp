#include <fmt/format.h>

#include "codec/arguments.hpp"
#include "codec/relay.hpp"
#include "popnetcod/packets.hpp"

namespace popnetcod {

struct Recoder::State : codec::Relay {
  using Relay::Relay;
};

Recoder::Recoder(const RecoderOptions& options) : state_(std::make_unique<State>(options)) {}
Recoder::Recoder(Recoder&&) noexcept = default;
Recoder& Recoder::operator=(Recoder&&) noexcept = default;
Recoder::~Recoder() = default;

bool Recoder::add(std::span<const std::uint8_t> packet) { return state_->add(packet); }

std::size_t Recoder::add_many(std::span<const std::uint8_t> packets) { return state_->add_many(packets); }

void Recoder::forget(std::uint64_t generation) { state_->release(generation); }

std::size_t Recoder::packet_bytes() const { return state_->packet_bytes(); }

PacketCounts Recoder::counts(double redundancy) const {
  codec::require_number("the redundancy", redundancy, 0, codec::most_redundancy);
  PacketCounts all;
  for (const auto& [number, generation] : state_->held())
    all.emplace_hint(all.end(), number, codec::with_redundancy(generation.rank(), redundancy));
  return all;
}

std::vector<std::uint8_t> Recoder::packet(std::uint64_t generation) {
  std::vector<std::uint8_t> bytes(packet_bytes());
  packets_into({{generation, 1}}, bytes);
  return bytes;
}

std::vector<std::vector<std::uint8_t>> Recoder::packets(double redundancy) {
  return codec::separate_packets(*this, counts(redundancy));
}

std::size_t Recoder::packets_into(const PacketCounts& counts, std::span<std::uint8_t> buffer) {
  const std::size_t bytes = codec::require_room(counts, packet_bytes(), buffer);
  codec::Bursts bursts;
  for (const auto& [generation, count] : counts) {
    if (state_->find(generation) == nullptr)
      throw InputError(fmt::format("codec: the recoder holds no packet of generation {}", generation));
    bursts.add(generation, 0, count);
  }
  state_->emit(bursts, buffer);
  return bytes;
}

}  // namespace popnetcod
