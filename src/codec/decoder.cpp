#include <fmt/format.h>

#include "codec/arguments.hpp"
#include "codec/sink.hpp"
#include "popnetcod/packets.hpp"
#include "text/words.hpp"

namespace popnetcod {

struct Decoder::State : codec::Sink {
  using Sink::Sink;

  [[nodiscard]] std::size_t lacking(std::uint64_t number) const {
    // Of a stream's next generation, all that is known is that it has a packet.
    if (!layout().length && number + 1 >= known().generations()) return 1;
    const codec::Generation* const generation = find(number);
    return layout().size_of(number) - (generation == nullptr ? 0 : generation->rank());
  }

  [[noreturn]] void refuse_unfinished(std::uint64_t number) const {
    if (!known().has_begun()) throw InputError("codec: the decoder has not been given a packet");
    throw InputError(
        fmt::format("codec: generation {} still lacks {}", number, text::counted(lacking(number), "packet")));
  }

  /// Null if it holds no packet of it yet.
  [[nodiscard]] const codec::Generation* find_untaken(std::uint64_t number) const {
    if (layout().length) codec::require_count("the generation", number, 0, known().generations() - 1);
    const codec::Generation* const generation = find(number);
    if (generation == nullptr && finished().contains(number))
      throw InputError(fmt::format("codec: generation {} was taken already", number));
    return generation;
  }

  [[nodiscard]] std::size_t size_of_whole() const {
    if (!is_complete()) refuse_unfinished(finished().first_absent(0));
    if (taken() > 0) throw InputError("codec: generations were taken, so the decoder no longer has the whole data");
    return *layout().length;
  }
};

Decoder::Decoder(const DecoderOptions& options) : state_(std::make_unique<State>(options)) {}
Decoder::Decoder(Decoder&&) noexcept = default;
Decoder& Decoder::operator=(Decoder&&) noexcept = default;
Decoder::~Decoder() = default;

bool Decoder::add(std::span<const std::uint8_t> packet) { return state_->add(packet); }

std::size_t Decoder::add_many(std::span<const std::uint8_t> packets) { return state_->add_many(packets); }

bool Decoder::complete() const { return state_->is_complete(); }

PacketCounts Decoder::missing(std::size_t limit) const {
  const codec::NumberSet& done = state_->finished();
  PacketCounts counts;
  for (std::uint64_t number = done.first_absent(0); number < state_->known().generations() && counts.size() < limit;
       number = done.first_absent(number + 1))
    counts.emplace_hint(counts.end(), number, state_->lacking(number));
  return counts;
}

std::optional<std::uint64_t> Decoder::size() const { return state_->layout().length; }

std::vector<std::uint8_t> Decoder::data() const {
  std::vector<std::uint8_t> bytes(state_->size_of_whole());
  state_->decode_all(bytes);
  return bytes;
}

void Decoder::data_into(std::span<std::uint8_t> buffer) const {
  const std::size_t bytes = state_->size_of_whole();
  codec::require_count("the buffer's size", buffer.size(), bytes, bytes);
  state_->decode_all(buffer);
}

std::optional<std::vector<std::uint8_t>> Decoder::source_packet(std::uint64_t generation, std::size_t index) const {
  if (!state_->known().has_begun()) return std::nullopt;
  const codec::Layout& layout = state_->layout();
  const codec::Generation* const held = state_->find_untaken(generation);
  codec::require_count("the index", index, 0, layout.size_of(generation) - 1);
  std::vector<std::uint8_t> payload(layout.packet_size);
  codec::Product product;
  if (held == nullptr || !held->decode_one(index, payload, product)) return std::nullopt;
  state_->multiplier().run(product);
  payload.resize(std::min(payload.size(), layout.bytes_of(generation) - index * layout.packet_size));
  return payload;
}

std::vector<std::uint64_t> Decoder::finished() const {
  std::vector<std::uint64_t> numbers;
  const std::uint64_t count = state_->finished().size() - state_->taken();
  for (auto held = state_->held().begin(); numbers.size() < count; ++held) {
    if (held->second.is_complete()) numbers.push_back(held->first);
  }
  return numbers;
}

std::vector<std::uint8_t> Decoder::take(std::uint64_t generation) {
  const codec::Generation* const held = state_->find_untaken(generation);
  if (held == nullptr || !held->is_complete()) state_->refuse_unfinished(generation);
  std::vector<std::uint8_t> bytes(state_->bytes_of(generation, 1));
  state_->take(generation, 1, bytes);
  return bytes;
}

}  // namespace popnetcod
