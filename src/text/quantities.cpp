#include "text/quantities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::text {
namespace {

struct Unit {
  std::string_view name;
  double size;
};

std::optional<double> size_of(std::string_view name, std::initializer_list<Unit> units) {
  const auto* const found = std::ranges::find(units, name, &Unit::name);
  return found == units.end() ? std::nullopt : std::optional(found->size);
}

/// As size_of(), for units that have several names with blanks between.
std::optional<double> size_named(std::string_view name, std::initializer_list<Unit> units) {
  for (const Unit& unit : units) {
    if (std::ranges::count(words(unit.name), name) > 0) return unit.size;
  }
  return std::nullopt;
}

/// The number, and the unit that follows it.
std::pair<double, std::string_view> split_quantity(std::string_view text, std::string_view example) {
  text = trim(text);
  const std::size_t last_digit = text.find_last_of("0123456789.");
  if (last_digit == std::string_view::npos)
    throw InputError(fmt::format("{} is not a quantity such as {}", quote(text), example));
  const double number = parse_number(text.substr(0, last_digit + 1));
  if (number < 0) throw InputError(fmt::format("{} is negative", quote(text)));
  return {number, trim(text.substr(last_digit + 1))};
}

/// value / 10^digits, with no more decimals than it needs.
std::string decimal(std::uint64_t value, std::size_t digits) {
  std::string result = fmt::format("{:0{}}", value, digits + 1);
  result.insert(result.size() - digits, 1, '.');
  result.erase(result.find_last_not_of('0') + 1);
  if (result.back() == '.') result.pop_back();
  return result;
}

}  // namespace

std::optional<double> as_number(std::string_view text) {
  if (const auto count = as_count(text)) return static_cast<double>(*count);
  std::string plain(trim(text));
  if (plain.starts_with('+') && !plain.starts_with("+-")) plain.erase(0, 1);
  if (plain.starts_with("\u2212")) plain.replace(0, 3, 1, '-');
  std::ranges::replace(plain, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc{} || end != plain.data() + plain.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

double parse_number(std::string_view text, double least, double most) {
  text = trim(text);
  const std::optional<double> value = as_number(text);
  if (!value) throw InputError(fmt::format("{} is not a number", quote(text)));
  if (const std::size_t comma = text.find(','); comma <= 3 && comma + 4 == text.size() && std::abs(*value) >= 1) {
    throw InputError(
        fmt::format("the comma in {} could mark decimals or thousands; write a point, or leave it out", quote(text)));
  }
  if (*value < least || *value > most)
    throw InputError(fmt::format("{} is out of range: it must be from {} to {}", quote(text), least, most));
  return *value;
}

void refuse_point_for_thousands(std::string_view text) {
  const std::size_t point = text.find('.');
  if (point <= 3 && point + 4 == text.size() && text.find_first_of("eE") == std::string_view::npos &&
      as_number(text) >= 1) {
    throw InputError(fmt::format("the point in {} could mark decimals or thousands; leave it out", quote(text)));
  }
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
  text = trim(text);
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  bool fits = true;
  if (error != std::errc{} || end != text.data() + text.size()) {
    const double number = parse_number(text, -HUGE_VAL, HUGE_VAL);
    if (number != std::floor(number)) throw InputError(fmt::format("{} is not a whole number", quote(text)));
    refuse_point_for_thousands(text);
    fits = number >= 0 && number <= 0x1p53;
    value = fits ? static_cast<std::uint64_t>(number) : 0;
  }
  if (!fits || value < least || value > most)
    throw InputError(fmt::format("{} is out of range: it must be from {} to {}", quote(text), least, most));
  return value;
}

bool parse_flag(std::string_view text) {
  const auto value = size_of(
      lower(trim(text)), {{"on", 1}, {"true", 1}, {"yes", 1}, {"1", 1}, {"off", 0}, {"false", 0}, {"no", 0}, {"0", 0}});
  if (!value) throw InputError(fmt::format("{} must be on or off (true or false)", quote(text)));
  return *value != 0;
}

std::optional<double> rate_unit(std::string_view unit) {
  const std::string name = lower(unit);
  const auto prefixes = {Unit{"ki", 0x1p10}, Unit{"mi", 0x1p20}, Unit{"gi", 0x1p30}, Unit{"k", 1e3},
                         Unit{"m", 1e6},     Unit{"g", 1e9},     Unit{"t", 1e12},    Unit{"", 1}};
  const Unit& prefix =
      *std::ranges::find_if(prefixes, [&](const Unit& candidate) { return name.starts_with(candidate.name); });
  const std::string_view typed = unit.substr(prefix.name.size());
  if (typed == "BPS" || typed == "B/S")
    throw InputError(fmt::format("{} could be bits or bytes; write Mbps or MBps", quote(unit)));
  const double b = typed.starts_with('B') ? 8 : 1;
  const auto base = size_of(lower(typed), {{"bps", b},
                                           {"b/s", b},
                                           {"b/sec", b},
                                           {"bit", 1},
                                           {"bit/s", 1},
                                           {"bits/s", 1},
                                           {"bit/sec", 1},
                                           {"bits/sec", 1},
                                           {"byte/s", 8},
                                           {"bytes/s", 8}});
  return base ? std::optional(*base * prefix.size) : std::nullopt;
}

std::optional<double> time_unit(std::string_view unit) {
  return size_named(lower(unit), {{"fs", 1e-6},
                                  {"ps", 1e-3},
                                  {"ns nsec nanos nanoseconds", 1},
                                  {"us \u00B5s \u03BCs usec micros microseconds", 1e3},
                                  {"ms msec millis milliseconds", 1e6},
                                  {"s sec secs second seconds", 1e9},
                                  {"min minutes", 6e10},
                                  {"h hours", 3.6e12},
                                  {"d days", 8.64e13},
                                  {"y", 365 * 8.64e13}});
}

std::optional<double> size_unit(std::string_view unit) {
  return size_named(lower(unit), {{"bit bits", 0.125},
                                  {"kbit kbits kilobits", 125},
                                  {"mbit mbits megabits", 125e3},
                                  {"gbit gbits gigabits", 125e6},
                                  {"b byte bytes", 1},
                                  {"sectors", 512},
                                  {"kb kbytes kilobytes", 1e3},
                                  {"kib", 0x1p10},
                                  {"mb mbytes megabytes", 1e6},
                                  {"mib", 0x1p20},
                                  {"gb gigabytes", 1e9},
                                  {"gib", 0x1p30}});
}

BitRate parse_rate(std::string_view text, double bare_unit) {
  const auto [number, unit] = split_quantity(text, "20Mbps");
  const std::optional<double> size = unit.empty() ? bare_unit : rate_unit(unit);
  if (!size) throw InputError(unknown("unit", unit, split("bps,kbps,Mbps,Gbps,kBps,MBps,GBps", ',')));
  const double rate = std::floor(number * *size * (1 + 1e-15));  // Whole bit/s as in ns-3, but 4.1 M is not 4,099,999.
  if (rate < 1 || rate > static_cast<double>(fastest_rate.bits_per_second)) {
    throw InputError(
        fmt::format("the rate {} is out of range: it must be from 1bps to {}", quote(text), format_rate(fastest_rate)));
  }
  return {static_cast<std::uint64_t>(rate)};
}

Duration parse_duration(std::string_view text, Duration bare_unit) {
  const auto [number, unit] = split_quantity(text, "1.5s");
  const std::optional<double> size = unit.empty() ? static_cast<double>(bare_unit.count()) : time_unit(unit);
  if (!size) throw InputError(unknown("unit", unit, split("s,ms,us,ns,min,h,d", ',')));
  if (number * *size > static_cast<double>(longest_duration.count()))
    throw InputError(fmt::format("the time {} is out of range: it must be at most a year", quote(text)));
  return Duration(std::llround(number * *size));
}

std::string format_rate(BitRate rate) {
  const std::uint64_t bits = rate.bits_per_second;
  if (bits >= 1'000'000'000) return decimal(bits, 9) + "Gbps";
  if (bits >= 1'000'000) return decimal(bits, 6) + "Mbps";
  return bits >= 1000 ? decimal(bits, 3) + "kbps" : decimal(bits, 0) + "bps";
}

std::string format_duration(Duration duration) {
  const auto nanoseconds = static_cast<std::uint64_t>(duration.count());
  return nanoseconds == 0 || nanoseconds >= 1'000'000'000 ? decimal(nanoseconds, 9) + "s"
                                                          : decimal(nanoseconds, 6) + "ms";
}

}  // namespace popnetcod::text
