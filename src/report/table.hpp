#pragma once

#include <string>
#include <vector>

#include "base/atomic_file.hpp"
#include "popnetcod/experiments.hpp"

namespace popnetcod::report {

/// Rows of text. The first is the header.
struct Table {
  std::vector<std::vector<std::string>> rows;
  std::size_t text_columns = 1;  ///< These come first and are aligned left; the rest are figures.

  /// Aligned, for a terminal.
  [[nodiscard]] std::string to_text() const;
  [[nodiscard]] std::string to_csv() const;
};

/// A sink that writes lines of CSV to the file, which must outlive it.
RowSink csv_sink(AtomicFile& file);
/// Writes the file whole, from what `fill` gives the sink.
void write_csv(const std::filesystem::path& path, const std::function<void(const RowSink&)>& fill);

/// With all the digits that tell it from other numbers.
std::string exact(double value);

}  // namespace popnetcod::report
