#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/units.hpp"
#include "formats/vocabulary.hpp"

namespace popnetcod::formats {

// Readers of a link's values, within the limits.
Duration parse_delay(std::string_view value, Duration bare_unit);
double parse_metric(std::string_view value);
/// The share of packets that are lost: "0.01" or "1%".
net::Loss parse_loss(std::string_view value);
/// In packets.
std::uint32_t parse_queue(std::string_view value);

/// The words of a line, without a trailing '#' comment.
std::vector<std::string_view> words_before_comment(std::string_view line);
/// Joins each number to a unit that follows it after a blank: "20 Mbps" is one value.
std::vector<std::string> join_units(std::span<const std::string_view> words);

}  // namespace popnetcod::formats
