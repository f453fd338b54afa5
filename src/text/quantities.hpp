#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/units.hpp"

// Numbers and units as people type them. A parser throws InputError with the cause; the caller adds the place.
namespace popnetcod::text {

inline constexpr BitRate fastest_rate{10'000'000'000'000};
inline constexpr Duration longest_duration = std::chrono::hours(24 * 365);

/// Finite, with a decimal point or comma. "1,500" could mean two things, and is refused.
double parse_number(std::string_view text, double least = -1e18, double most = 1e18);
/// Nothing unless all of the text is a number.
std::optional<double> as_number(std::string_view text);
/// Nothing unless all of it is digits.
inline std::optional<std::uint64_t> as_count(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}
/// For "2.500", where three decimals would be odd.
void refuse_point_for_thousands(std::string_view text);
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);
bool parse_flag(std::string_view text);
/// A capital B is bytes. A bare number counts in `bare_unit` bit/s.
BitRate parse_rate(std::string_view text, double bare_unit = 1);
/// A bare number counts in `bare_unit`.
Duration parse_duration(std::string_view text, Duration bare_unit = std::chrono::seconds(1));

// The size of a unit, if it is one: in bit/s, in nanoseconds, in bytes.
std::optional<double> rate_unit(std::string_view unit);
std::optional<double> time_unit(std::string_view unit);
std::optional<double> size_unit(std::string_view unit);

// Exact, and spelled as ns-3 reads them.
std::string format_rate(BitRate rate);
std::string format_duration(Duration duration);

}  // namespace popnetcod::text
