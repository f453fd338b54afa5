#include "formats/trace/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>

#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

/// A value for each id. Ids are text, but most are plain numbers, which are far cheaper to look up.
class IdMap {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  std::uint32_t& operator[](std::string_view id) {
    const std::optional<std::uint64_t> number = id.size() > 1 && id[0] == '0' ? std::nullopt : text::as_count(id);
    if (!number) return texts_.try_emplace(key_.assign(id), none).first->second;
    if (*number >= small_numbers) return numbers_.try_emplace(*number, none).first->second;
    if (*number >= by_number_.size()) by_number_.resize(std::bit_ceil(*number + 1), none);
    return by_number_[*number];
  }

 private:
  static constexpr std::uint64_t small_numbers = 1U << 22U;

  std::vector<std::uint32_t> by_number_;
  boost::unordered_flat_map<std::uint64_t, std::uint32_t> numbers_;
  boost::unordered_flat_map<std::string, std::uint32_t> texts_;
  std::string key_;
};

class TraceBuilder {
 public:
  TraceBuilder(TraceReader& reader, const Settings& settings) : reader_(reader), settings_(settings) {
    trace_.columns = reader.columns();
    if (text::lower(settings.size_column.value_or("")) == "none") trace_.columns.size.clear();
    if (settings.object_packets) trace_.has_unused_sizes = !std::exchange(trace_.columns.size, {}).empty();
  }

  void add(const TraceReader::Row& row) {
    std::uint32_t& object = objects_[row.id];
    if (std::max({trace_.objects.size() + unread_, trace_.users}) > limits::contents)
      reader_.fail(fmt::format("there are more than the limit of {} objects or users", limits::contents));
    if (row.changes_object) {
      ++changes_;
      unread_ += object == IdMap::none ? 1 : 0;
      object = object == IdMap::none || object == unread ? unread : changed;
      return;
    }
    if (object >= unread) {
      unread_ -= object == unread ? 1 : 0;
      trace_.ids += object != changed ? 1 : 0;
      object = static_cast<std::uint32_t>(trace_.objects.size());
      trace_.objects.emplace_back();
    } else {
      trace_.objects[object].repeats = true;
    }
    if (row.bytes && !trace_.columns.size.empty()) give_size(trace_.objects[object], *row.bytes);
    trace_.requests.push_back({object, user_of(row), time_of(row)});
  }

  Trace finish() {
    if (trace_.requests.size() == 0) reader_.fail("the trace has no requests");

    trace_.notes = reader_.notes();
    if (!trace_.has_times) trace_.columns.time.clear();
    if (changes_ > 0)
      trace_.notes.push_back(fmt::format("left out {}; the next read of such an id is for a new object",
                                         text::counted(changes_, "write or delete row")));
    if (trace_.ids == trace_.requests.size() && trace_.ids > 1)
      trace_.warnings.push_back(
          fmt::format("no id in {} of the trace ever repeats, so no cache can have a hit; if the ids are elsewhere, "
                      "--set trace.id_column=N",
                      trace_.columns.id));
    return std::move(trace_);
  }

 private:
  // In place of an object, for an id that was written since it was last read, or only ever written.
  static constexpr std::uint32_t changed = IdMap::none - 1;
  static constexpr std::uint32_t unread = IdMap::none - 2;

  void give_size(Trace::Object& object, double bytes) const {
    if (std::exchange(object.is_sized, true)) return;
    if (bytes > static_cast<double>(limits::object_packets * settings_.packet_size))
      reader_.fail(fmt::format("the object has more than the limit of {} packets; --object-packets sets every size",
                               limits::object_packets));
    object.bytes = static_cast<std::uint64_t>(std::ceil(bytes));
  }

  std::uint32_t user_of(const TraceReader::Row& row) {
    if (trace_.columns.user.empty()) return 0;
    if (row.user.empty() && !settings_.client_column.empty()) reader_.fail("the row has no user");
    std::uint32_t& user = users_[row.user];
    if (user == IdMap::none) user = static_cast<std::uint32_t>(trace_.users++);
    return user;
  }

  /// A column that was only guessed, and that nothing needs, may turn out to hold something else.
  Duration time_of(const TraceReader::Row& row) {
    constexpr double longest_span = 4e9;
    if (!first_time_) first_time_ = row.seconds;
    const double seconds = row.seconds && first_time_ ? *row.seconds - *first_time_ : HUGE_VAL;
    if (std::abs(seconds) > longest_span) {
      if ((settings_.time_column || settings_.trace_pace == "timed") && !trace_.columns.time.empty())
        reader_.fail(
            "the row's time is neither a number of seconds nor a date such as 2020-01-31 12:00:00, within a century of "
            "the first");
      trace_.has_times = false;
      trace_.span = {};
    }
    if (!trace_.has_times) return {};
    const Duration time = from_seconds(seconds);
    trace_.times_out_of_order += time < trace_.span ? 1 : 0;
    return trace_.span = std::max(trace_.span, time);
  }

  TraceReader& reader_;
  const Settings& settings_;
  Trace trace_;
  IdMap objects_;
  IdMap users_;
  std::optional<double> first_time_;
  std::uint64_t changes_ = 0;
  std::uint64_t unread_ = 0;
};

}  // namespace

std::string Trace::describe() const {
  const auto from = [](std::string_view what, const std::string& column) {
    return column.empty() ? "" : fmt::format(", {} from {}", what, column);
  };
  const char* const sizeless = has_unused_sizes ? ", sizes that object_packets replaces" : ", no sizes";
  return fmt::format("the trace ({}) has {} for {}{}{}{}; --set trace.id_column=N or {} changes this", columns.format,
                     text::counted(requests.size(), "request"), text::counted(ids, "object"),
                     from("with ids", columns.id), columns.size.empty() ? sizeless : from("sizes", columns.size),
                     from("times", columns.time), has_unused_sizes ? "object_packets=auto" : "trace.size_column=N");
}

std::unique_ptr<TraceReader> open_trace(const text::Input& input, const Settings& settings) {
  std::unique_ptr<TraceReader> reader = open_oracle_general(input, settings);
  if (!reader) reader = open_access_log(input, settings);
  return reader ? std::move(reader) : open_trace_table(input, settings);
}

Trace read_trace(const text::Input& input, const Settings& settings, const ReadingProgress& on_progress) {
  const std::unique_ptr<TraceReader> reader = open_trace(input, settings);
  TraceBuilder builder(*reader, settings);
  for (std::uint64_t rows = 1; const auto row = reader->next(); ++rows) {
    builder.add(*row);
    if (rows % 65'536 == 0 && on_progress && !on_progress(reader->share_read())) throw Cancelled();
  }
  return builder.finish();
}

}  // namespace popnetcod::formats
