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

/// A binary trace has fields, which no key can choose.
bool has_fixed_fields(const TraceColumns& columns) { return columns.id.starts_with("field"); }

class TraceBuilder {
 public:
  TraceBuilder(TraceReader& reader, const Settings& settings) : reader_(reader), settings_(settings) {
    trace_.columns = reader.columns();
    if (text::lower(settings.size_column.value_or("")) == "none") trace_.columns.size.clear();
    if (settings.object_packets) trace_.has_unused_sizes = !std::exchange(trace_.columns.size, {}).empty();
  }

  void add(const TraceReader::Row& row) {
    if (row.repeats == 0) return;
    std::uint32_t& object = objects_[row.id];
    if (std::max({trace_.objects.size() + unread_, trace_.users}) > limits::contents)
      reader_.fail(fmt::format("there are more than the limit of {} objects or users", limits::contents));
    if (row.changes_object) {
      // The write that follows a miss brings the object that was asked for.
      if (object < unread && !trace_.objects[object].is_sized) weigh(trace_.objects[object], row);
      ++changes_;
      unread_ += object == IdMap::none ? 1 : 0;
      object = object == IdMap::none || object == unread ? unread : changed;
      return;
    }
    const bool is_new = object >= unread;
    if (is_new) {
      unread_ -= object == unread ? 1 : 0;
      trace_.ids += object != changed ? 1 : 0;
      object = static_cast<std::uint32_t>(trace_.objects.size());
      trace_.objects.emplace_back();
    }
    trace_.objects[object].repeats |= !is_new || row.repeats > 1;
    weigh(trace_.objects[object], row);
    other_methods_ += row.method.empty() || text::lower(row.method) == "get" ? 0 : 1;
    repeats_ += row.repeats - 1;
    const Trace::Request request{object, user_of(row), time_of(row)};
    for (std::uint64_t i = 0; i < row.repeats; ++i) trace_.requests.push_back(request);
  }

  Trace finish() {
    if (trace_.requests.size() == 0)
      reader_.fail(changes_ > 0 ? "the trace has only writes and deletes, which are no requests"
                                : "the trace has no requests");

    trace_.notes = reader_.notes();
    if (changes_ > 0)
      trace_.notes.push_back(fmt::format("left out {}; the next read of such an id is for a new object",
                                         text::counted(changes_, "write or delete row")));
    if (other_methods_ > 0)
      trace_.notes.push_back(text::counted(other_methods_, "request") +
                             " had a method other than GET, and count like the rest");
    if (!trace_.columns.size.empty()) note_sizes();
    if (!trace_.columns.time.empty()) note_times();
    if (trace_.ids == trace_.requests.size() && trace_.ids > 1)
      trace_.warnings.push_back(
          fmt::format("no id in {} of the trace ever repeats, so no cache can have a hit; {}", trace_.columns.id,
                      has_fixed_fields(trace_.columns) ? "if the file has another format, --set trace.format=NAME"
                                                       : "if the ids are elsewhere, --set trace.id_column=N"));
    if (repeats_ > 0 && settings_.trace_pace == "timed")
      trace_.warnings.push_back(
          fmt::format("op_count repeats {} at the instant of the row's first, so with trace.pace=timed they share its "
                      "fetch and add no hits; --set trace.pace=in-order sends them one after another",
                      text::counted(repeats_, "request")));
    return std::move(trace_);
  }

 private:
  // In place of an object, for an id that was written since it was last read, or only ever written.
  static constexpr std::uint32_t changed = IdMap::none - 1;
  static constexpr std::uint32_t unread = IdMap::none - 2;

  /// A transfer can be cut short, but is never longer than its object. So the largest size counts, of those that are
  /// the object's at all: 0 is a miss, and an answer other than HTTP's 2xx has a body of its own.
  void weigh(Trace::Object& object, const TraceReader::Row& row) const {
    const std::string_view code = row.status.substr(row.status.rfind('/') + 1);  // Squid has TCP_HIT/200.
    const std::uint64_t status = code.size() == 3 ? text::as_count(code).value_or(200) : 200;
    if (trace_.columns.size.empty() || !row.bytes || *row.bytes == 0 || status / 100 != 2) return;
    if (*row.bytes > static_cast<double>(limits::object_packets * settings_.packet_size))
      reader_.fail(fmt::format("the object has more than the limit of {} packets; --object-packets sets every size",
                               limits::object_packets));
    const auto bytes = static_cast<std::uint64_t>(std::ceil(*row.bytes));
    const bool is_whole = !row.is_part && status != 206;
    object.varies |= is_whole && object.is_whole && bytes != object.bytes;
    object.is_whole |= is_whole;
    object.is_sized = true;
    object.bytes = std::max(object.bytes, bytes);
  }

  void note_sizes() {
    const auto note = [&](bool (*applies)(const Trace::Object&), const char* what) {
      if (const auto count = static_cast<std::size_t>(std::ranges::count_if(trace_.objects, applies)); count > 0)
        trace_.notes.push_back(text::counted(count, "object") + " of the trace " + what);
    };
    note([](const Trace::Object& object) { return object.varies; }, "had several sizes, and got the largest");
    note([](const Trace::Object& object) { return object.is_sized && !object.is_whole; },
         "had only partial answers, and got the size of the largest");
    note([](const Trace::Object& object) { return !object.is_sized; },
         "had no size in any row, as with misses and failures, and got one packet");
  }

  std::uint32_t user_of(const TraceReader::Row& row) {
    if (trace_.columns.user.empty()) return 0;
    if (row.user.empty() && !settings_.client_column.empty()) reader_.fail("the row has no user");
    std::uint32_t& user = users_[row.user];
    if (user == IdMap::none) user = static_cast<std::uint32_t>(trace_.users++);
    return user;
  }

  /// A column that was only guessed, and that nothing needs, may turn out to hold something else.
  Trace::Time time_of(const TraceReader::Row& row) {
    if (trace_.columns.time.empty()) return {};
    if (!row.seconds || std::abs(*row.seconds) > 1e20) {
      if (settings_.time_column || settings_.trace_pace == "timed")
        reader_.fail("the row's time is neither a number nor a date such as 2020-01-31 12:00:00");
      if (bad_times_++ == 0) first_bad_time_ = reader_.place();
      return {};
    }
    if (!first_time_) first_time_ = row.seconds;
    const Trace::Time time(std::round((*row.seconds - *first_time_) * 1e9));
    trace_.times_out_of_order += time < trace_.span ? 1 : 0;
    return trace_.span = std::max(trace_.span, time);
  }

  void note_times() {
    trace_.has_times = bad_times_ == 0;
    if (!trace_.has_times) {
      trace_.notes.push_back(
          fmt::format("left out the times in {}, since {} had neither a number nor a date there, first {}",
                      std::exchange(trace_.columns.time, {}), text::counted(bad_times_, "row"), first_bad_time_));
      return;
    }
    if (settings_.trace_speed != 1) return;
    // Day 36,526 is the first of the year 2000. As seconds, 1e11 is in the year 5138.
    if (first_time_ >= 36'526 && first_time_ < 55'000 && trace_.span < std::chrono::seconds(3660))
      trace_.notes.emplace_back(
          "the trace's times are taken for seconds, but look like a spreadsheet's day numbers; if they are, end the "
          "column's name in (days)");
    if (first_time_ > 1e11 && trace_.columns.format != "MSR Cambridge")
      trace_.notes.emplace_back(
          "the trace's times are taken for seconds, but are large enough to be in ms, us or ns; for ms, --set "
          "trace.speed=1000 replays them at their true pace");
  }

  TraceReader& reader_;
  const Settings& settings_;
  Trace trace_;
  IdMap objects_;
  IdMap users_;
  std::optional<double> first_time_;
  std::uint64_t bad_times_ = 0;
  std::string first_bad_time_;
  std::uint64_t changes_ = 0;
  std::uint64_t repeats_ = 0;
  std::uint64_t unread_ = 0;
  std::uint64_t other_methods_ = 0;
};

}  // namespace

std::string Trace::describe() const {
  const auto from = [](std::string_view what, const std::string& column) {
    return column.empty() ? "" : fmt::format(", {} from {}", what, column);
  };
  const char* const sizeless = has_unused_sizes ? ", sizes that object_packets replaces" : ", no sizes";
  std::string keys = has_fixed_fields(columns) ? "trace.format=NAME" : "trace.id_column=N";
  if (has_unused_sizes || !has_fixed_fields(columns))
    keys += has_unused_sizes ? " or object_packets=auto" : " or trace.size_column=N";
  return fmt::format("the trace ({}) has {} for {}{}{}{}; --set {} changes this", columns.format,
                     text::counted(requests.size(), "request"), text::counted(objects.size(), "object"),
                     from("with ids", columns.id), columns.size.empty() ? sizeless : from("sizes", columns.size),
                     from("times", columns.time), keys);
}

std::unique_ptr<TraceReader> open_trace(const text::Input& input, const Settings& settings) {
  std::unique_ptr<TraceReader> reader = open_binary_trace(input, settings);
  if (!reader) reader = open_access_log(input, settings);
  return reader ? std::move(reader) : open_trace_table(input, settings);
}

Trace read_trace(const text::Input& input, const Settings& settings, const ReadingProgress& on_progress) {
  const std::unique_ptr<TraceReader> reader = open_trace(input, settings);
  TraceBuilder builder(*reader, settings);
  for (std::uint64_t unreported = 0; const auto row = reader->next();) {
    builder.add(*row);
    unreported += std::max<std::uint64_t>(row->repeats, 1);
    if (unreported < 65'536) continue;
    unreported = 0;
    if (on_progress && !on_progress(reader->share_read())) throw Cancelled();
  }
  return builder.finish();
}

}  // namespace popnetcod::formats
