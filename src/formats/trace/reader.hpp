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
    std::optional<std::uint64_t> number{};  ///< In place of `id`, if that is not text.
    std::optional<double> bytes{};
    std::optional<double> seconds{};
    std::string_view user{};
    std::string_view status{};    ///< HTTP's, which says whose size `bytes` is.
    std::string_view method{};    ///< HTTP's.
    std::uint64_t repeats = 1;    ///< The requests that the row stands for.
    bool is_part = false;         ///< The object can be larger than `bytes`.
    bool changes_object = false;  ///< A write or a delete, which is no request.
  };

  virtual ~TraceReader() = default;

  /// Fills in the fields that its format has, and may leave the others as they were. False at the end.
  virtual bool next(Row& row) = 0;
  /// Of the last row.
  [[nodiscard]] virtual std::string place() const = 0;
  [[nodiscard]] virtual double share_read() const = 0;
  [[nodiscard]] virtual TraceColumns columns() const = 0;
  /// What was passed over so far.
  [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place() + ": " + cause); }
};

/// In the format that `trace.format` names, or else that the content shows.
std::unique_ptr<TraceReader> open_trace(const text::Input& input, const Settings& settings);

// One for each kind of format, each in its own file. The first two are null unless the input is of their kind.
std::unique_ptr<TraceReader> open_binary_trace(const text::Input& input, const Settings& settings);
std::unique_ptr<TraceReader> open_access_log(const text::Input& input, const Settings& settings);
std::unique_ptr<TraceReader> open_trace_table(const text::Input& input, const Settings& settings);

}  // namespace popnetcod::formats
