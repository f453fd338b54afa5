#pragma once

#include <string>
#include <vector>

namespace popnetcod::report {

/// Rows of text. The first is the header.
struct Table {
  std::vector<std::vector<std::string>> rows;
  std::size_t text_columns = 1;  ///< These come first and are aligned left; the rest are figures.

  /// Aligned, for a terminal.
  [[nodiscard]] std::string to_text() const;
  [[nodiscard]] std::string to_csv() const;
};

/// With all the digits that tell it from other numbers.
std::string exact(double value);

}  // namespace popnetcod::report
