#include "formats/trace/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/trace/id_map.hpp"
#include "text/dates.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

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
    const std::optional<std::uint64_t> number = row.number ? row.number : IdMap::number_of(row.id);
    if (row.changes_object || !number) settle();
    if (row.changes_object) return change(number ? objects_[*number] : objects_[row.id], row);
    other_methods_ += row.method.empty() || text::lower(row.method) == "get" ? 0 : 1;
    repeats_ += row.repeats - 1;

    Read& read = waiting_[reads_++];
    read.size = size_in(row);
    read.user = user_of(row);
    read.time = time_of(row);
    read.repeats = row.repeats;
    if (!number) return take(objects_[row.id], waiting_[--reads_]);
    objects_.prefetch(read.id = *number);
    if (reads_ == waiting_.size()) settle();
  }

  Trace finish() {
    settle();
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

  /// What a row says of its object's size.
  struct Size {
    std::uint64_t bytes = 0;  ///< 0 for nothing.
    bool is_whole = false;
  };

  /// A row whose id has not been looked up. Most look-ups miss the CPU's caches, and several at a time overlap.
  struct Read {
    std::uint64_t id;
    Size size;
    std::uint32_t user;
    Trace::Time time;
    std::uint64_t repeats;
  };

  void settle() {
    for (const Read& read : std::span(waiting_).first(std::exchange(reads_, 0))) take(objects_[read.id], read);
  }

  void take(std::uint32_t& object, const Read& read) {
    const bool is_new = object >= unread;
    if (is_new) {
      check_counts();
      unread_ -= object == unread ? 1 : 0;
      trace_.ids += object != changed ? 1 : 0;
      object = static_cast<std::uint32_t>(trace_.objects.size());
      trace_.objects.emplace_back();
      trace_.repeats.push_back(false);
    }
    if (!is_new || read.repeats > 1) trace_.repeats[object] = true;
    weigh(trace_.objects[object], read.size);
    for (std::uint64_t i = 0; i < read.repeats; ++i) trace_.requests.push_back({object, read.user, read.time});
  }

  void change(std::uint32_t& object, const TraceReader::Row& row) {
    check_counts();
    // The write that follows a miss brings the object that was asked for.
    if (object < unread && !trace_.objects[object].is_sized) weigh(trace_.objects[object], size_in(row));
    ++changes_;
    unread_ += object == IdMap::none ? 1 : 0;
    object = object == IdMap::none || object == unread ? unread : changed;
  }

  void check_counts() const {
    if (std::max(trace_.objects.size() + unread_, trace_.users) > limits::trace_objects)
      reader_.fail(fmt::format("there are more than the limit of {} objects or users", limits::trace_objects));
  }

  /// A size of 0 is a miss, and an answer other than HTTP's 2xx has a body of its own. Neither is the object's.
  [[nodiscard]] Size size_in(const TraceReader::Row& row) const {
    if (trace_.columns.size.empty()) return {};
    const std::string_view code = row.status.substr(row.status.rfind('/') + 1);  // Squid has TCP_HIT/200.
    const std::uint64_t status = code.size() == 3 ? text::as_count(code).value_or(200) : 200;
    if (!row.bytes || status / 100 != 2) return {};
    if (*row.bytes > static_cast<double>(limits::object_packets * settings_.packet_size))
      reader_.fail(fmt::format("the object has more than the limit of {} packets; --object-packets sets every size",
                               limits::object_packets));
    return {static_cast<std::uint64_t>(std::ceil(*row.bytes)), !row.is_part && status != 206};
  }

  /// A transfer can be cut short, but is never longer than its object. So the largest size counts.
  static void weigh(Trace::Object& object, Size size) {
    if (size.bytes == 0) return;
    object.varies |= size.is_whole && object.is_whole && size.bytes != object.bytes;
    object.is_whole |= size.is_whole;
    object.is_sized = true;
    object.bytes = std::max(object.bytes, size.bytes);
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
    check_counts();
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
    const std::string digits = fmt::format("{:.0f}", first_time_.value_or(0));
    if ((digits.size() == 8 || digits.size() == 14) && digits.starts_with("20") &&
        text::as_date(fmt::format("{}-{}-{}", digits.substr(0, 4), digits.substr(4, 2), digits.substr(6, 2))))
      trace_.notes.emplace_back(
          "the trace's times are taken for seconds, but look like dates without separators; if they are, write them as "
          "in "
          "2020-01-31 12:00:00");
    else if (first_time_ > 1e11 && trace_.columns.format != "MSR Cambridge")
      trace_.notes.emplace_back(
          "the trace's times are taken for seconds, but are large enough to be in ms, us or ns; for ms, --set "
          "trace.speed=1000 replays them at their true pace");
  }

  TraceReader& reader_;
  const Settings& settings_;
  Trace trace_;
  IdMap objects_;
  IdMap users_;
  std::array<Read, 64> waiting_{};
  std::size_t reads_ = 0;  ///< Of those.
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
  TraceReader::Row row;
  for (std::uint64_t unreported = 0; reader->next(row);) {
    builder.add(row);
    unreported += std::max<std::uint64_t>(row.repeats, 1);
    if (unreported < 65'536) continue;
    unreported = 0;
    if (on_progress && !on_progress(reader->share_read())) throw Cancelled();
  }
  return builder.finish();
}

std::shared_ptr<const Trace> shared_trace(const Settings& settings, const ReadingProgress& on_progress) {
  const auto read = [&] { return read_trace(settings.input("trace.file"), settings, on_progress); };
  if (settings.memo() == nullptr) return std::make_shared<const Trace>(read());
  std::string key = fmt::format("{} {}", settings.object_packets.has_value(), settings.packet_size);
  for (const scenario::Setting& setting : settings.schema()) {
    if (setting.key.starts_with("trace.") && setting.key != "trace.warm_up") key += '\0' + settings.get(setting.key);
  }
  return settings.memo()->get<Trace>(key, read);
}

}  // namespace popnetcod::formats
