#include "formats/topology/link_values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

Duration parse_delay(std::string_view value, Duration bare_unit) {
  const Duration delay = text::parse_duration(value, bare_unit);
  if (delay > limits::link_delay)
    throw InputError(fmt::format("the delay {} is longer than the limit of an hour", text::quote(value)));
  return delay;
}

double parse_metric(std::string_view value) { return text::parse_number(value, 0, limits::link_metric); }

net::Loss parse_loss(std::string_view value) {
  if (value.ends_with('%')) return {text::parse_number(value.substr(0, value.size() - 1), 0, 100) / 100};
  const double rate = text::parse_number(value, 0);
  if (rate >= 1)
    throw InputError(
        fmt::format("the loss {} must be a share below 1, as in 0.01, or have a sign, as in 1%", text::quote(value)));
  return {rate};
}

std::uint32_t parse_queue(std::string_view value) {
  return static_cast<std::uint32_t>(text::parse_count(value, 0, limits::link_queue));
}

std::vector<std::string_view> words_before_comment(std::string_view line) {
  std::vector<std::string_view> words = text::words(line);
  words.erase(std::ranges::find_if(words, [](std::string_view word) { return word.starts_with('#'); }), words.end());
  return words;
}

std::vector<std::string> join_units(std::span<const std::string_view> words) {
  std::vector<std::string> values;
  for (const std::string_view word : words) {
    const bool is_unit = word.find_first_of("0123456789:") == std::string_view::npos;
    if (is_unit && !values.empty() && text::as_number(values.back())) {
      values.back().append(word);
    } else {
      values.emplace_back(word);
    }
  }
  return values;
}

}  // namespace popnetcod::formats
