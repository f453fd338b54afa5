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
  Column date{};       ///< Beside a time of day.
  Column device{};     ///< Beside a block's address, which each device has anew.
  Column host{};       ///< Beside a device, since each host numbers its own.
  Column part_size{};  ///< For rows that lack the whole object's.
  Column repeats{}, status{}, method{}, query{};

  /// Puts the user's choices in the place of guesses.
  void choose(const Settings& settings, std::size_t width, const std::string& file);
  /// Empty if the column has none.
  [[nodiscard]] std::string_view name_of(Column column) const;
  [[nodiscard]] TraceColumns describe() const;
};

/// By the names in a header. The first rows tell a row counter from an id.
ColumnLayout layout_by_names(std::string format, Cells names, std::span<const Cells> rows);

/// Whether an operation reads its key, or changes it. Nothing if the word is no known operation.
std::optional<bool> is_read(std::string_view operation);

}  // namespace popnetcod::formats
