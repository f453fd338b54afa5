#include "text/heading.hpp"

#include <algorithm>
#include <cctype>
#include <string>

#include "text/words.hpp"

namespace popnetcod::text {
namespace {

bool starts_a_word(std::string_view text, std::size_t position) {
  if (position == 0) return true;
  const auto before = static_cast<unsigned char>(text[position - 1]);
  const std::string name = lower(text.substr(0, position));
  return before == '_' || before == '-' || before == ' ' || name == "time" || name == "timestamp" || name == "size" ||
         (std::islower(before) != 0 && std::isupper(static_cast<unsigned char>(text[position])) != 0);
}

/// Any other word in brackets could be a unit.
bool is_remark(std::string_view word) {
  return std::ranges::count(
             words("measured estimated observed actual average avg mean total downlink uplink download upload"),
             lower(word)) > 0;
}

}  // namespace

Heading::Heading(std::string_view text, UnitSize size_of) : name(text) {
  constexpr std::size_t longest_unit = 16;
  for (std::size_t bracket = 0;
       (bracket = text.find_last_of("([")) < text.size() && text.find_last_of(")]") == text.size() - 1;) {
    const std::string_view inside = trim(text.substr(bracket + 1, text.size() - bracket - 2));
    name = text = trim(text.substr(0, bracket));
    if (is_remark(inside)) continue;
    unit = size_of(inside);
    (unit ? unit_text : unknown_unit) = inside;
    return;
  }
  for (std::size_t i = text.size() - std::min(text.size(), longest_unit); i < text.size() && !unit; ++i) {
    if (starts_a_word(text, i)) unit = size_of(text.substr(i));
    if (!unit) continue;
    name = text.substr(0, i);
    unit_text = text.substr(i);
  }
}

}  // namespace popnetcod::text
