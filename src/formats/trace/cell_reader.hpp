#pragma once

#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// A table's lines, and their cells. An id is any bytes, so no encoding is refused.
class CellReader : public text::LineReader {
 public:
  explicit CellReader(const text::Input& input) : LineReader(input) { take_any_encoding(); }

  [[nodiscard]] bool is_comment() const;
  /// An empty row, or a comment.
  [[nodiscard]] bool is_skipped() const;

  /// The cells of the present line, and of those that a quoted cell runs on into; valid until next(). In a log, a
  /// quote is a character like any other, unless the line begins with one.
  std::vector<std::string_view>& split(char delimiter, bool is_log);
  /// How many rows so far had several lines.
  [[nodiscard]] std::uint64_t long_rows() const { return long_rows_; }

 private:
  void split_quoted(char delimiter);

  std::vector<std::string> unquoted_;
  std::vector<std::string_view> cells_;
  std::uint64_t long_rows_ = 0;
};

}  // namespace popnetcod::formats
