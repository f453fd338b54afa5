#include "codec/arguments.hpp"
#include "codec/source.hpp"
#include "popnetcod/packets.hpp"

namespace popnetcod {

struct Encoder::State {
  State(codec::ConstBytes data, const EncoderOptions& options) : source(options), all{0, data} {
    source.require_length(data.size());
    source.set_end(data.size(), source.hash(all));
    sent.resize(source.layout().generations());
  }

  codec::Source source;
  codec::Window all;
  std::vector<std::uint64_t> sent;  ///< Packets of each generation.
};

Encoder::Encoder(std::span<const std::uint8_t> data, const EncoderOptions& options)
    : state_(std::make_unique<State>(data, options)) {}
Encoder::Encoder(Encoder&&) noexcept = default;
Encoder& Encoder::operator=(Encoder&&) noexcept = default;
Encoder::~Encoder() = default;

std::size_t Encoder::packet_bytes() const { return state_->source.packet_bytes(); }

PacketCounts Encoder::counts(double redundancy) const {
  PacketCounts all;
  for (std::uint64_t generation = 0; generation < state_->sent.size(); ++generation)
    all.emplace_hint(all.end(), generation,
                     codec::with_redundancy(state_->source.layout().size_of(generation), redundancy));
  return all;
}

std::vector<std::uint8_t> Encoder::packet(std::uint64_t generation) {
  std::vector<std::uint8_t> bytes(packet_bytes());
  packets_into({{generation, 1}}, bytes);
  return bytes;
}

std::vector<std::vector<std::uint8_t>> Encoder::packets(double redundancy) {
  return codec::separate_packets(*this, counts(redundancy));
}

std::size_t Encoder::packets_into(const PacketCounts& counts, std::span<std::uint8_t> buffer) {
  const std::size_t bytes = codec::require_room(counts, packet_bytes(), buffer);
  codec::Bursts bursts;
  for (const auto& [generation, count] : counts) {
    codec::require_count("the generation", generation, 0, state_->sent.size() - 1);
    bursts.add(generation, state_->sent[generation], count);
  }
  state_->source.emit(bursts, state_->all, buffer);
  for (const auto& [generation, count] : counts) state_->sent[generation] += count;
  return bytes;
}

}  // namespace popnetcod
