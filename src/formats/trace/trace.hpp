#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// Streams the requests of a trace: one id a line, `time id size`, or CSV. Ids are text, not numbers.
class TraceReader {
 public:
  struct Request {
    std::string id;
    std::optional<double> bytes;
  };

  /// A trace can be of any size.
  explicit TraceReader(const Settings& settings);
  TraceReader(text::LineReader reader, const Settings& settings);

  std::optional<Request> next();
  [[noreturn]] void fail(std::string_view cause) const { reader_.fail(cause); }
  /// Which columns and rows were taken.
  [[nodiscard]] std::string describe() const;

 private:
  using Cells = std::vector<std::string>;

  void choose_columns(const Settings& settings, const Cells& header, std::size_t columns);

  text::LineReader reader_;
  char delimiter_ = ' ';
  std::size_t columns_ = 0;
  std::size_t id_column_ = 0;
  std::optional<std::size_t> size_column_;
  std::uint64_t header_line_ = 0;
  bool has_title_ = false;
};

}  // namespace popnetcod::formats
