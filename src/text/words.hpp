#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace popnetcod::text {

std::string_view trim(std::string_view text);
/// ASCII letters only.
std::string lower(std::string_view text);
/// Splits on runs of blanks.
std::vector<std::string_view> words(std::string_view line);
/// Trimmed pieces, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(std::span<const std::string> pieces, std::string_view separator);

/// The same on every machine. Not for secrets.
std::uint64_t hash(std::string_view text);

/// Whether the name is the shell pattern, or matches it.
bool fits(const std::string& pattern, const std::string& name);
/// Shell patterns, separated by ';' or ','.
class Globs {
 public:
  explicit Globs(std::string_view patterns);
  [[nodiscard]] bool match(const std::string& name) const;

 private:
  std::vector<std::string> patterns_;
};

/// Control characters become '?', so that a file's text cannot steer a terminal.
std::string printable(std::string_view text);
/// A user's text for a message: printable, in quotes, and cut if long.
std::string quote(std::string_view text);
/// "..." and at most the last `bytes` of a longer text.
std::string tail(std::string_view text, std::size_t bytes);
/// "unknown policy 'lru'; did you mean 'lce-lru'?"
std::string unknown(std::string_view kind, std::string_view name, std::span<const std::string> known);
/// "1 link", "2 links".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace popnetcod::text
