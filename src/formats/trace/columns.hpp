#pragma once

#include <optional>
#include <span>

#include "formats/trace/reader.hpp"

namespace popnetcod::formats {

using Cells = std::vector<std::string>;
using Column = std::optional<std::size_t>;

/// Which cells of a row mean what.
struct ColumnLayout {
  std::string format;
  Cells names{};  ///< From a header, or the format's own. Empty if there are none.
  Column id{}, size{}, time{}, user{}, operation{};

  /// Puts the user's choices in the place of guesses. Throws InputError if the ids are still unknown.
  void choose(const Settings& settings, std::size_t width, const std::string& file);
  [[nodiscard]] TraceColumns describe() const;
};

/// By the names in a header. The first rows tell a row counter from an id.
ColumnLayout layout_by_names(std::string format, Cells names, std::span<const Cells> rows);
/// By what the first rows of a file without a header look like.
ColumnLayout layout_by_values(char delimiter, std::span<const Cells> rows);

/// Whether a cache's operation reads its key, or changes it. Nothing if the word is no such operation.
std::optional<bool> is_read(std::string_view operation);

}  // namespace popnetcod::formats
