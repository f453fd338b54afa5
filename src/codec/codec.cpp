#include "popnetcod/codec.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/random.hpp"
#include "codec/arguments.hpp"
#include "codec/coefficients.hpp"
#include "codec/generation.hpp"
#include "codec/multiplier.hpp"

namespace popnetcod {

using codec::require_count;

class Codec::State {
 public:
  explicit State(const CodecOptions& options)
      : size(options.generation_size),
        packet_size(options.packet_size),
        random(options.seed, Purpose::codec),
        multiplier(options.backend, 0),
        generation(multiplier.arithmetic(), size, packet_size, size) {}

  /// The number of packets in the two spans.
  [[nodiscard]] std::size_t packets_in(std::size_t coefficients, std::size_t payload_bytes) const {
    if (coefficients % size != 0)
      throw InputError(
          fmt::format("codec: the number of coefficients is {}, but must be a multiple of {}", coefficients, size));
    const std::size_t bytes = coefficients / size * packet_size;
    require_count("the payloads' size", payload_bytes, bytes, bytes);
    return coefficients / size;
  }

  std::size_t size;
  std::size_t packet_size;
  Random random;
  codec::Multiplier multiplier;
  codec::Generation generation;
  codec::Product emitted;
};

Codec::Codec(const CodecOptions& options) {
  codec::require_shape(options.generation_size, options.packet_size);
  state_ = std::make_unique<State>(options);
}

Codec::Codec(const CodecOptions& options, std::span<const std::uint8_t> data) : Codec(options) {
  const std::size_t bytes = state_->size * state_->packet_size;
  require_count("the data's size", data.size(), bytes, bytes);
  for (std::size_t i = 0; i < state_->size; ++i)
    state_->generation.add_source(i, data.subspan(i * state_->packet_size, state_->packet_size));
}

Codec::Codec(Codec&&) noexcept = default;
Codec& Codec::operator=(Codec&&) noexcept = default;
Codec::~Codec() = default;

std::size_t Codec::rank() const { return state_->generation.rank(); }

bool Codec::complete() const { return state_->generation.is_complete(); }

bool Codec::add(const CodedPacket& packet) {
  require_count("the number of coefficients", packet.coefficients.size(), state_->size, state_->size);
  require_count("the payload's size", packet.payload.size(), state_->packet_size, state_->packet_size);
  return add_many(packet.coefficients, packet.payload) == 1;
}

std::size_t Codec::add_many(std::span<const std::uint8_t> coefficients, std::span<const std::uint8_t> payloads) {
  State& state = *state_;
  const std::size_t count = state.packets_in(coefficients.size(), payloads.size());
  const std::size_t before = rank();
  for (std::size_t i = 0; i < count && !state.generation.is_complete(); ++i) {
    state.generation.add(coefficients.subspan(i * state.size, state.size),
                         payloads.subspan(i * state.packet_size, state.packet_size));
  }
  return rank() - before;
}

CodedPacket Codec::emit() {
  CodedPacket packet{std::vector<std::uint8_t>(state_->size), std::vector<std::uint8_t>(state_->packet_size)};
  emit_into(packet.coefficients, packet.payload);
  return packet;
}

void Codec::emit_into(std::span<std::uint8_t> coefficients, std::span<std::uint8_t> payloads) {
  State& state = *state_;
  require_count("the rank", rank(), 1, state.size);
  const std::size_t count = state.packets_in(coefficients.size(), payloads.size());
  const std::size_t stride = kernels::padded(state.size);
  for (std::size_t first = 0; first < count; first += codec::Product::most_rows) {
    const std::size_t batch = std::min(count - first, codec::Product::most_rows);
    const std::span vectors = state.emitted.vectors.first(batch * stride);
    for (std::size_t at = 0; at < vectors.size(); at += stride) {
      if (!codec::draw(state.random.word(), {}, state.size, vectors.subspan(at, stride))) vectors[at] = 1;
    }
    state.generation.mix(batch, payloads.subspan(first * state.packet_size), state.packet_size, state.emitted);
    for (std::size_t i = 0; i < batch; ++i)
      std::copy_n(&vectors[i * stride], state.size, &coefficients[(first + i) * state.size]);
    state.multiplier.run(state.emitted);
  }
}

void Codec::evict() {
  require_count("the rank", rank(), 1, state_->size);
  state_->generation.evict(state_->random.below(rank()));
}

std::vector<std::uint8_t> Codec::decode() const {
  std::vector<std::uint8_t> data(state_->size * state_->packet_size);
  decode_into(data);
  return data;
}

void Codec::decode_into(std::span<std::uint8_t> data) const {
  require_count("the rank", rank(), state_->size, state_->size);
  const std::size_t bytes = state_->size * state_->packet_size;
  require_count("the data's size", data.size(), bytes, bytes);
  codec::Product product;
  state_->generation.decode(data, product);
  state_->multiplier.run(product);
}

}  // namespace popnetcod
