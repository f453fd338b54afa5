#pragma once

#include <functional>

#include "base/spill_log.hpp"
#include "formats/trace/reader.hpp"

namespace popnetcod::formats {

/// A trace, read once. Objects and users are numbered from 0 as they first appear. Memory follows their number,
/// not the trace's length.
struct Trace {
  /// In the file's own time, which can be far longer than a simulation's: `trace.speed` scales it.
  using Time = std::chrono::duration<double, std::nano>;

  struct Request {
    std::uint32_t object;
    std::uint32_t user;
    Time time;  ///< From the first request, and never before the last. 0 if the trace has no times.
  };

  struct Object {
    std::uint64_t bytes = 0;  ///< The most that any row shows it to have.
    bool is_sized = false;
    bool is_whole = false;  ///< Some row had the size of all of it.
    bool varies = false;    ///< Such rows disagree.
  };

  TraceColumns columns;
  SpillLog<Request> requests;
  std::vector<Object> objects;  ///< A write or a delete makes the id's next request one for a new object.
  std::vector<bool> repeats;    ///< By object: whether it is requested more than once.
  std::uint64_t ids = 0;
  std::uint64_t users = 0;
  bool has_unused_sizes = false;  ///< Because `object_packets` sets them all.
  bool has_times = false;
  std::uint64_t times_out_of_order = 0;
  Time span{};
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  /// The counts, and the columns that were used.
  [[nodiscard]] std::string describe() const;
  /// In memory and in its temporary file.
  [[nodiscard]] double bytes() const {
    return static_cast<double>(requests.size() * sizeof(Request) + objects.size() * sizeof(Object));
  }
};

/// Hears the share read, and returns false to stop.
using ReadingProgress = std::function<bool(double)>;

Trace read_trace(const text::Input& input, const Settings& settings, const ReadingProgress& on_progress = {});
/// That of `trace.file`. The runs of a sweep share one, if they read it alike.
std::shared_ptr<const Trace> shared_trace(const Settings& settings, const ReadingProgress& on_progress = {});

}  // namespace popnetcod::formats
