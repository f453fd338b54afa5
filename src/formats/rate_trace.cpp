#include "formats/rate_trace.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>

#include "text/csv.hpp"
#include "text/json_records.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using namespace std::chrono_literals;

struct RateSteps {
  std::vector<engine::RateProfile::Step> steps;
  Duration period{};

  void add(Duration length, double bits_per_second) {
    if (length > text::longest_duration - period)
      throw InputError("the trace lasts more than a year; are its times in seconds?");
    if (bits_per_second > static_cast<double>(text::fastest_rate.bits_per_second))
      throw InputError("the rate is above " + text::format_rate(text::fastest_rate));
    if (length > Duration::zero() && (steps.empty() || steps.back().bits_per_second != bits_per_second))
      steps.push_back({period, bits_per_second});
    period += length;
  }
};

RateSteps read_sabre(text::LineReader& reader, std::vector<std::string>& notes) {
  RateSteps rates;
  bool has_latency = false;
  text::read_json_records(reader, [&](const std::string&, const text::Fields& fields, std::uint64_t line) {
    text::at(fmt::format("{}:{}", reader.name(), line), [&] {
      if (!fields.contains("duration_ms") || !fields.contains("bandwidth_kbps"))
        throw InputError("each period needs duration_ms and bandwidth_kbps");
      rates.add(from_seconds(1e-3 * text::parse_number(fields.at("duration_ms"), 0, 1e11)),
                1e3 * text::parse_number(fields.at("bandwidth_kbps"), 0));
    });
    has_latency = has_latency || fields.contains("latency_ms");
  });
  if (has_latency) notes.emplace_back("a bandwidth trace's latency_ms is not used; the link keeps its delay");
  return rates;
}

/// Each line is a chance to deliver 1500 bytes, in the millisecond that ends then. Those at 0 belong to the period's
/// end.
class MahimahiRows {
 public:
  void add(std::string_view cell) {
    const Duration time = std::chrono::milliseconds(text::parse_count(cell, 0, 31'536'000'000));
    if (time < time_) throw InputError("the times must not decrease");
    if (time > time_) close();
    time_ = time;
    ++(time == Duration::zero() ? at_zero_ : chances_);
  }

  RateSteps finish() {
    chances_ += at_zero_;
    close();
    return rates_;
  }

 private:
  void close() {
    if (time_ == Duration::zero()) return;
    rates_.add(time_ - 1ms - rates_.period, 0);
    rates_.add(1ms, 12e6 * std::exchange(chances_, 0));
  }

  RateSteps rates_;
  Duration time_{};
  double chances_ = 0;
  double at_zero_ = 0;
};

/// A row's rate holds until the next row, and the last row's as long as the one before it.
class TimedRows {
 public:
  void add(std::span<const std::string> cells) {
    const double time = text::parse_number(cells[0]);
    if (has_row_) {
      if (time < time_) throw InputError("the times must not decrease");
      if (time > time_) rates_.add(length_ = from_seconds(std::min(time - time_, 1e9)), rate_);
    }
    has_row_ = true;
    time_ = time;
    rate_ = 1e6 * text::parse_number(cells[1], 0, 1e7);
  }

  RateSteps finish() {
    if (has_row_) rates_.add(length_, rate_);
    return rates_;
  }

 private:
  RateSteps rates_;
  bool has_row_ = false;
  double time_ = 0;
  double rate_ = 0;
  Duration length_ = 1s;
};

void check_rate_header(std::span<const std::string> cells) {
  const auto has = [](const std::string& cell, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(
        parts, [&](std::string_view part) { return text::lower(cell).find(part) != std::string::npos; });
  };
  const bool is_swapped = has(cells[0], {"bit", "bps", "rate", "bandwidth", "throughput"});
  const bool has_other_rate =
      cells.size() == 2 &&
      (has(cells[1], {"kb", "gb", "byte", "_bps", " bps", "(bps", "[bps"}) || cells[1].find("MB") != std::string::npos);
  if (is_swapped || has_other_rate || (cells.size() == 2 && has(cells[0], {"ms", "milli"})))
    throw InputError("the columns must be seconds and then Mbit/s");
}

RateSteps read_rate_rows(text::LineReader& reader) {
  MahimahiRows chances;
  TimedRows timed;
  std::size_t width = 0;
  char delimiter = 0;
  reader.for_each_line([&](std::string_view line) {
    line = text::trim(line);
    if (line.empty() || line.starts_with('#')) return;
    if (width == 0) delimiter = text::guess_delimiter(line);
    const std::vector<std::string> cells = text::split_cells(line, delimiter);
    if (cells.empty()) return;
    if (cells.size() > 2 || (width != 0 && cells.size() != width))
      throw InputError("every row must have seconds and Mbit/s, or else one time in milliseconds as Mahimahi has it");
    if (std::exchange(width, cells.size()) == 0 && !text::has_number(cells)) return check_rate_header(cells);
    width == 1 ? chances.add(cells[0]) : timed.add(cells);
  });
  return text::at(reader.name(), [&] { return width == 1 ? chances.finish() : timed.finish(); });
}

/// The part of the path that exists is no pattern.
std::vector<std::string> paths_matching(const std::filesystem::path& pattern) {
  std::string escaped;
  std::filesystem::path prefix;
  std::error_code ignored;
  for (const std::filesystem::path& part : pattern) {
    const bool exists = std::filesystem::exists(prefix /= part, ignored);
    if (!escaped.empty() && !escaped.ends_with('/')) escaped += '/';
    for (const char c : part.string())
      escaped +=
          exists && std::string_view("*?[\\").find(c) != std::string_view::npos ? std::string{'\\', c} : std::string{c};
  }
  if (std::filesystem::is_directory(pattern, ignored)) escaped += escaped.ends_with('/') ? "*" : "/*";
  glob_t found{};
  // NOLINTNEXTLINE(concurrency-mt-unsafe): only the expansion of ~ is unsafe, and it is not asked for.
  glob(escaped.c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  std::ranges::sort(paths);
  return paths;
}

}  // namespace

engine::RateProfile read_rate_trace(text::LineReader& reader, std::vector<std::string>& notes) {
  reader.rewind(SIZE_MAX);
  while (reader.next() && text::trim(reader.line()).empty()) {
  }
  const bool is_json = text::trim(reader.line()).find_first_of("[{") == 0;
  reader.rewind(is_json ? SIZE_MAX : text::LineReader::longest_line);
  RateSteps rates = is_json ? read_sabre(reader, notes) : read_rate_rows(reader);
  if (rates.steps.empty()) throw InputError(reader.name() + ": the bandwidth trace is empty, or lasts no time");
  engine::RateProfile profile(std::move(rates.steps), rates.period);
  if (profile.mean() < 1) throw InputError(reader.name() + ": the bandwidth trace carries less than 1 bit/s");
  return profile;
}

std::vector<text::Input> rate_trace_files(const Settings& settings) {
  constexpr std::string_view key = "link.client_rate_traces";
  if (settings.client_rate_traces.empty()) return {};
  if (text::is_pipe(settings.client_rate_traces)) return {settings.input(key)};
  std::vector<text::Input> files;
  std::uint64_t bytes = 0;
  for (const std::string& path : paths_matching(settings.client_rate_traces)) {
    const text::Input file(path, limits::ladder_bytes);
    bytes += file.size();
    if (bytes > limits::rate_trace_bytes)
      settings.fail(key, fmt::format("the files have more than the limit of {} MB", limits::rate_trace_bytes >> 20U));
    files.push_back(file.in_memory());  // There can be more of them than a process may keep open.
  }
  if (files.empty()) settings.fail(key, "no file matches " + text::printable(settings.client_rate_traces));
  return files;
}

scenario::RateTraces load_rate_traces(const Settings& settings) {
  scenario::RateTraces traces;
  for (const text::Input& file : rate_trace_files(settings)) {
    text::LineReader reader(file);
    traces.profiles.push_back(std::make_shared<const engine::RateProfile>(read_rate_trace(reader, traces.notes)));
  }
  traces.notes.erase(std::ranges::unique(traces.notes).begin(), traces.notes.end());
  return traces;
}

}  // namespace popnetcod::formats
