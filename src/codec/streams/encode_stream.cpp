#include <algorithm>
#include <stdexcept>

#include "base/units.hpp"
#include "codec/arguments.hpp"
#include "codec/source.hpp"
#include "codec/streams/packet_writer.hpp"
#include "text/place.hpp"

namespace popnetcod::codec {
namespace {

struct Totals {
  std::uint64_t length = 0;
  std::uint64_t hash = 0;
  friend bool operator==(Totals, Totals) = default;
};

/// Reads all of the input, and calls use(window, totals) for whole generations as soon as they have come. The totals
/// are those of the data with its last window, and nothing before.
template <class Use>
Totals read_windows(const Ends& ends, const Source& source, Use use) {
  constexpr std::size_t most_generations = 4096;
  const std::size_t generation_bytes = source.layout().generation_bytes();
  // Only a byte after a generation shows that it is not the last.
  std::vector<Element> buffer(
      std::clamp<std::size_t>(batch_bytes / generation_bytes, 1, most_generations) * generation_bytes + 1);
  Totals totals;
  for (std::size_t filled = 0;;) {
    const std::size_t count = ends.read(std::span(buffer).subspan(filled));
    filled += count;
    text::at(ends.name, [&] { source.require_length(totals.length + filled); });
    const bool is_last = count == 0;
    const std::size_t bytes = is_last ? filled : (filled - 1) / generation_bytes * generation_bytes;
    if (bytes == 0 && !is_last) continue;
    const Window window{totals.length / generation_bytes, std::span(buffer).first(bytes)};
    totals = {totals.length + bytes, totals.hash + source.hash(window)};
    use(window, is_last ? std::optional(totals) : std::nullopt);
    if (is_last) return totals;
    filled -= bytes;
    std::copy_n(&buffer[bytes], filled, buffer.begin());
  }
}

}  // namespace

void encode_stream(const Ends& ends, const EncoderOptions& options, double redundancy) {
  Source source(options);
  const std::size_t generation_bytes = source.layout().generation_bytes();
  std::optional<Totals> surveyed;
  if (ends.rewind) {
    surveyed = read_windows(ends, source, [](const Window&, std::optional<Totals>) {});
    source.set_end(surveyed->length, surveyed->hash);
    ends.rewind();
  }

  Window current;
  RankCheck check(source.multiplier().arithmetic());
  PacketWriter writer(ends, check, [&](const Bursts& bursts, Bytes packets) { source.emit(bursts, current, packets); });
  read_windows(ends, source, [&](const Window& window, std::optional<Totals> totals) {
    const std::uint64_t end = window.first * generation_bytes + window.bytes.size();
    if (surveyed && (totals ? totals != surveyed : end >= surveyed->length))
      throw std::runtime_error(ends.name + " changed while it was being read");
    if (!surveyed && window.first == 0)
      source.begin_stream(window.bytes.first(std::min(window.bytes.size(), generation_bytes)));
    if (totals) source.set_end(totals->length, totals->hash);
    current = window;
    for (std::uint64_t generation = window.first;
         generation < std::max<std::uint64_t>(1, divide_up(end, generation_bytes)); ++generation) {
      const std::size_t size = source.layout().size_of(generation);
      const std::size_t count = with_redundancy(size, redundancy);
      if (!options.systematic) check.expect(generation, size, count, source.layout().field, options.density >= 1);
      writer.add(generation, count, source.packet_bytes());
    }
    writer.flush();
  });
  check.warn(ends, source.layout().generations());
}

}  // namespace popnetcod::codec
