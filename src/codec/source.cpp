#include "codec/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "base/units.hpp"
#include "codec/arguments.hpp"

namespace popnetcod::codec {

Source::Source(const EncoderOptions& options)
    : layout_{options.generation_size, options.packet_size, field_of_order(options.field)},
      density_(options.density),
      is_systematic_(options.systematic),
      key_(kernels::mix(seed_or_drawn(options.seed))),
      multiplier_(options.backend, options.threads) {
  require_shape(options.generation_size, options.packet_size);
  require_number("the density", density_, least_density, 1);
}

void Source::require_length(std::uint64_t length) const {
  if (length <= layout_.longest()) return;
  throw InputError(fmt::format(
      "codec: the data has more than {} bytes, the most for this generation size and packet size", layout_.longest()));
}

ConstBytes Source::generation_in(const Window& window, std::uint64_t generation) const {
  const ConstBytes rest = window.bytes.subspan((generation - window.first) * layout_.generation_bytes());
  return rest.first(std::min(rest.size(), layout_.generation_bytes()));
}

std::uint64_t Source::hash(const Window& window) const {
  const std::size_t count = std::max<std::size_t>(1, divide_up(window.bytes.size(), layout_.generation_bytes()));
  std::atomic<std::uint64_t> total = 0;
  multiplier_.spread(count, window.bytes.size(), [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    for (std::uint64_t generation = window.first + begin; generation < window.first + end; ++generation)
      sum += hash_of_generation(generation, generation_in(window, generation));
    total += sum;
  });
  return total;
}

void Source::begin_stream(ConstBytes first_generation) {
  layout_.is_stream = true;
  // Streams that begin alike differ by their seeds, and streams with one seed mostly by how they begin.
  layout_.identity = kernels::mix(key_ ^ hash_of_generation(0, first_generation)) & Layout::tag_bits;
}

void Source::emit(const Bursts& bursts, const Window& window, Bytes packets) const {
  const std::size_t size = packet_bytes();
  const std::span list = bursts.list();
  const auto packets_of = [&](std::size_t i) { return packets.subspan(list[i].position * size, list[i].count * size); };
  multiplier_.run_many(
      list.size(), bursts.packets() * layout_.generation_bytes(),
      [&](std::size_t i, Product& product) {
        prepare(list[i], generation_in(window, list[i].generation), packets_of(i), product);
      },
      [&](std::size_t i) { write_checksums(packets_of(i), size); });
}

void Source::prepare(const Burst& burst, ConstBytes data, Bytes packets, Product& product) const {
  const std::size_t size = layout_.size_of(burst.generation);
  const std::size_t length = layout_.packet_size;
  const std::span inputs = product.start(size, length);
  for (std::size_t i = 0; i < size; ++i) inputs[i] = data.data() + i * length;
  if (data.size() < size * length) {
    const Bytes filled_up = product.scratch.first(length);
    std::fill_n(filled_up.data(), length, Element{0});
    copy_bytes(data.subspan((size - 1) * length), filled_up.data());
    inputs.back() = filled_up.data();
  }

  const std::size_t stride = kernels::padded(size);
  const std::size_t spacing = packet_bytes();
  const Bytes vectors = product.vectors.first(burst.count * stride);
  Header header{layout_.as_told_by(burst.generation), burst.generation};  // A burst's source packets come first.
  for (std::size_t i = 0; i < burst.count; ++i) {
    const std::uint64_t number = burst.number + i;
    const Bytes packet = packets.subspan(i * spacing, spacing);
    if (is_systematic_ && number < size) {
      header.word = static_cast<std::uint32_t>(number);
      std::copy_n(inputs[number], length, &packet[header_bytes]);
    } else {
      draw_packet(number, header, vectors.subspan(i * stride, stride));
      product.add_row(&vectors[i * stride], &packet[header_bytes]);
    }
    write_header(header, packet);
  }
}

void Source::draw_packet(std::uint64_t number, Header& header, Bytes row) const {
  header.kind = PacketKind::seeded;
  const std::uint64_t key = kernels::random_word(kernels::random_word(key_, header.generation), number);
  std::uint64_t attempt = 0;
  do {
    const std::uint64_t word = kernels::random_word(key, attempt++);
    header.word = static_cast<std::uint32_t>(word);
    header.density = kernels::rounded_density(density_, word);
  } while (!draw_seeded(header, row));
}

}  // namespace popnetcod::codec
