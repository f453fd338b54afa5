#include "scenario/store_size.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "popnetcod/error.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

struct ByteUnit {
  std::string_view name;
  double bytes;
};

constexpr auto byte_units = std::to_array<ByteUnit>({{"TB", 1e12},
                                                     {"TiB", 0x1p40},
                                                     {"GB", 1e9},
                                                     {"GiB", 0x1p30},
                                                     {"MB", 1e6},
                                                     {"MiB", 0x1p20},
                                                     {"kB", 1e3},
                                                     {"KiB", 0x1p10},
                                                     {"B", 1}});

}  // namespace

StoreSize StoreSize::parse(std::string_view text, std::uint64_t most_packets) {
  if (text.ends_with('%'))
    return {text::parse_number(text::trim(text.substr(0, text.size() - 1)), 0, 1e6), Unit::per_cent};
  if (!text.ends_with('B') && !text.ends_with('b'))
    return {static_cast<double>(text::parse_count(text, 0, most_packets))};
  const std::size_t digits = text.find_last_of("0123456789") + 1;
  const std::string unit = text::lower(text::trim(text.substr(digits)));
  const auto* const found =
      std::ranges::find(byte_units, unit, [](const ByteUnit& known) { return text::lower(known.name); });
  if (found == byte_units.end() || text.ends_with('b'))
    throw InputError(
        fmt::format("{} is no size; give packets, bytes with a capital B as in 500MB or 2GiB, or a share as in 5%",
                    text::quote(text)));
  return {std::round(found->bytes * text::parse_number(text.substr(0, digits), 0, 1e15 / found->bytes)), Unit::bytes};
}

std::string StoreSize::spelling() const {
  if (unit == Unit::per_cent) return fmt::format("{}%", amount);
  if (unit == Unit::packets) return fmt::format("{:.0f}", amount);
  const ByteUnit& whole =
      *std::ranges::find_if(byte_units, [this](const ByteUnit& known) { return std::fmod(amount, known.bytes) == 0; });
  return fmt::format("{:.0f}{}", amount / whole.bytes, whole.name);
}

std::uint64_t StoreSize::packets(std::uint64_t packet_size, std::uint64_t content_packets) const {
  if (unit == Unit::per_cent)
    return static_cast<std::uint64_t>(std::round(amount * static_cast<double>(content_packets) / 100));
  return static_cast<std::uint64_t>(amount) / (unit == Unit::bytes ? packet_size : 1);
}

}  // namespace popnetcod::scenario
