#pragma once

#include <memory>
#include <optional>

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// Where a trace's values come from, as a user would name the place. Empty where it has none.
struct TraceColumns {
  std::string format;
  std::string id{};
  std::string size{};
  std::string time{};
  std::string user{};
};

/// Streams the rows of a trace, whatever its format.
class TraceReader {
 public:
  /// Its texts are valid until the next row.
  struct Row {
    std::string_view id;
    std::optional<double> bytes{};
    std::optional<double> seconds{};
    std::string_view user{};
    bool changes_object = false;  ///< A write or a delete, which is no request.
  };

  virtual ~TraceReader() = default;

  virtual std::optional<Row> next() = 0;
  /// With the place of the last row.
  [[noreturn]] virtual void fail(std::string_view cause) const = 0;
  [[nodiscard]] virtual double share_read() const = 0;
  [[nodiscard]] virtual TraceColumns columns() const = 0;
  /// What was passed over so far.
  [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }
};

/// Recognises the format from the content.
std::unique_ptr<TraceReader> open_trace(const text::Input& input, const Settings& settings);

// One for each format, each in its own file. The first two are null unless the input is of their format.
std::unique_ptr<TraceReader> open_oracle_general(const text::Input& input, const Settings& settings);
std::unique_ptr<TraceReader> open_access_log(const text::Input& input, const Settings& settings);
std::unique_ptr<TraceReader> open_trace_table(const text::Input& input, const Settings& settings);

}  // namespace popnetcod::formats
