#include "text/words.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <numeric>

namespace popnetcod::text {
namespace {

bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::vector<std::string_view> words(std::string_view line) {
  std::vector<std::string_view> result;
  while (!(line = trim(line)).empty()) {
    result.emplace_back(line.begin(), std::ranges::find_if(line, is_blank));
    line.remove_prefix(result.back().size());
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    pieces.emplace_back(trim(text.substr(0, end)));
  }
  return pieces;
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < pieces.size(); ++i) result.append(i == 0 ? "" : separator).append(pieces[i]);
  return result;
}

std::uint64_t hash(std::string_view text) {
  std::uint64_t value = 0xCBF29CE484222325;  // FNV-1a.
  for (const char c : text) value = (value ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  return value;
}

bool fits(const std::string& pattern, const std::string& name) {
  return pattern == name ||
         (pattern.find_first_of("*?[\\") != std::string::npos && fnmatch(pattern.c_str(), name.c_str(), 0) == 0);
}

Globs::Globs(std::string_view patterns) : patterns_(split(patterns, ';')) {
  // Rocketfuel's names hold commas, so a pattern is also tried whole.
  for (const std::string& group : split(patterns, ';')) {
    if (const std::vector<std::string> parts = split(group, ','); parts.size() > 1)
      patterns_.insert(patterns_.end(), parts.begin(), parts.end());
  }
}

bool Globs::match(const std::string& name) const {
  return std::ranges::any_of(patterns_, [&](const std::string& pattern) { return fits(pattern, name); });
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::ranges::replace_if(result, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return result;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;  // Not within a character.
  return fmt::format("'{}{}'", printable(text.substr(0, length)), length < text.size() ? "..." : "");
}

std::string tail(std::string_view text, std::size_t bytes) {
  text.remove_prefix(text.size() - std::min(bytes, text.size()));
  while (!text.empty() && (text.front() & 0xC0) == 0x80) text.remove_prefix(1);
  return "..." + std::string(text);
}

std::string unknown(std::string_view kind, std::string_view name, std::span<const std::string> known) {
  std::string message = fmt::format("unknown {} {}", kind, quote(name));
  const std::string typed = lower(name.substr(0, 100));
  const auto distance = [&](const std::string& candidate) {
    const std::size_t edits = edit_distance(typed, lower(candidate));
    return typed.size() > 2 && candidate.ends_with(typed) ? std::min<std::size_t>(edits, 2) : edits;
  };
  const auto nearest = std::ranges::min_element(known, {}, [&](const std::string& candidate) {
    return std::pair(distance(candidate), candidate.size() != typed.size());
  });
  if (nearest != known.end() && distance(*nearest) <= std::max<std::size_t>(2, typed.size() / 2))
    return message + fmt::format("; did you mean {}?", quote(*nearest));
  constexpr std::size_t listed = 10;
  return message + "; choose from " + printable(join(known.first(std::min(known.size(), listed)), ", ")) +
         (known.size() > listed ? ", ..." : "");
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace popnetcod::text
