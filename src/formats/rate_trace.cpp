#include "formats/rate_trace.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <cctype>
#include <ranges>

#include "text/csv.hpp"
#include "text/heading.hpp"
#include "text/json_records.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using namespace std::chrono_literals;

struct RateSteps {
  std::vector<net::RateProfile::Step> steps;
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

bool mentions(std::string_view cell, std::initializer_list<std::string_view> parts) {
  return std::ranges::any_of(parts,
                             [&](std::string_view part) { return text::lower(cell).find(part) != std::string::npos; });
}

/// Such as the "ms" of "ms_since_start" or of "time_100ms".
bool has_time_unit_within(std::string name) {
  std::ranges::replace_if(name, [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  return std::ranges::any_of(text::words(name), [](std::string_view word) {
    return word.size() > 1 && text::time_unit(word).value_or(1e9) != 1e9;
  });
}

/// A time or a duration, and a rate, in each row. Without a header they are Pensieve's seconds and Mbit/s, and a rate
/// holds for the interval that ends at its time. Under a header it holds from its time on, and the last as long as the
/// one before it.
class TimedRows {
 public:
  void take_header(std::span<const std::string> cells, std::vector<std::string>& notes) {
    if (mentions(cells[0], {"bit", "bps", "rate", "bandwidth", "throughput"}))
      throw InputError("the columns must be the time and then the rate");
    has_durations_ = mentions(cells[0], {"duration"});
    if (!has_durations_ && mentions(cells[0], {"interval", "period", "length", "delta"}) &&
        !mentions(cells[0], {"start"}))
      throw InputError(text::quote(cells[0]) +
                       " could hold times or durations; name it time or duration, as in duration_ms");
    // In a header of capitals alone, BPS does not mean bytes.
    const bool has_no_case = std::ranges::none_of(cells[1], [](char c) { return c >= 'a' && c <= 'z'; });
    const std::string rate_name = has_no_case && mentions(cells[1], {"bps"}) ? text::lower(cells[1]) : cells[1];
    const text::Heading time(cells[0], text::time_unit);
    const text::Heading rate(rate_name, text::rate_unit);
    if (!time.unknown_unit.empty() || (!time.unit && has_time_unit_within(cells[0])))
      throw InputError(text::quote(cells[0]) + " has an unknown unit; end the name in s or ms, as in time_ms");
    if (!rate.unit && mentions(cells[1], {"rtt", "delay", "latency", "jitter", "_ms"}))
      throw InputError(text::quote(cells[1]) + " is no rate; the columns must be the time and then the rate");
    if (!rate.unknown_unit.empty() ||
        (!rate.unit && mentions(rate_name, {"kb", "mb", "gb", "byte", "bps", "bits", "/s", "pps"})))
      throw InputError(text::quote(cells[1]) + " has an unknown unit; write bps, kbps, Mbps, or kBps for bytes");
    if (!rate.unit)
      notes.push_back(
          fmt::format("a bandwidth trace's column {} names no unit, and is read as Mbit/s", text::quote(cells[1])));
    time_unit_ = time.unit.value_or(1e9) / 1e9;
    rate_unit_ = rate.unit.value_or(1e6);
    has_header_ = true;
  }

  void add(std::span<const std::string> cells, char delimiter) {
    // Spreadsheets that divide cells by ';' write 1.500 for 1500.
    if (delimiter == ';' && time_unit_ < 1) text::refuse_point_for_thousands(cells[0]);
    if (delimiter == ';' && rate_unit_ < 1e6) text::refuse_point_for_thousands(cells[1]);
    const double time = time_unit_ * text::parse_number(cells[0]);
    const double rate = rate_unit_ * text::parse_number(cells[1], 0, 1e13 / rate_unit_);
    if (has_durations_) {
      if (time < 0) throw InputError("a duration must not be negative");
      return rates_.add(from_seconds(std::min(time, 1e9)), rate);
    }
    if (has_row_) {
      if (time < time_) throw InputError("the times must not decrease");
      if (time > time_) rates_.add(length_ = from_seconds(std::min(time - time_, 1e9)), has_header_ ? rate_ : rate);
    }
    has_row_ = true;
    time_ = time;
    rate_ = rate;
  }

  RateSteps finish(std::vector<std::string>& notes) {
    if (has_row_ && (has_header_ || rates_.steps.empty())) rates_.add(length_, rate_);
    if (!has_header_)
      notes.emplace_back(
          "a bandwidth trace without a header is read as Pensieve's: seconds and Mbit/s, with each rate holding up to "
          "its time; under a header such as 'seconds Mbps', each holds from its time on");
    return rates_;
  }

 private:
  RateSteps rates_;
  bool has_header_ = false;
  bool has_durations_ = false;
  double time_unit_ = 1;
  double rate_unit_ = 1e6;
  bool has_row_ = false;
  double time_ = 0;
  double rate_ = 0;
  Duration length_ = 1s;
};

/// Where blanks divide the cells, a unit in brackets still belongs to the word before it.
std::vector<std::string> heading_cells(const std::string& line) {
  std::vector<std::string> cells;
  for (const std::string& cell : text::split_cells(line, text::guess_delimiter(line))) {
    const bool is_unit = !cells.empty() && cell.find_first_of("([") == 0;
    (is_unit ? cells.back() : cells.emplace_back()) += cell;
  }
  return cells;
}

/// The cells of a comment that is a header, as NumPy and gnuplot write it. None if it is prose.
std::vector<std::string> header_in_comment(std::string comment) {
  std::erase(comment, '"');
  comment.erase(0, comment.find_first_not_of("# \t"));
  if (const std::size_t colon = comment.find(':'); colon < comment.find_first_of(" ,")) comment.erase(0, colon + 1);
  std::vector<std::string> cells = heading_cells(std::string(text::trim(comment)));
  if (cells.size() != 2 || text::has_number(cells)) return {};
  const auto has_unit = [](const std::string& cell, text::Heading::UnitSize unit) {
    return text::Heading(cell, unit).unit.has_value();
  };
  const bool is_header = mentions(cells[0], {"time", "duration"}) || has_unit(cells[0], text::time_unit) ||
                         mentions(comment, {"bps", "bit/s", "b/s"}) || has_unit(cells[1], text::rate_unit);
  return is_header ? cells : std::vector<std::string>{};
}

using PlacedLines = std::vector<std::pair<std::string, std::string>>;

/// For rows that have no other header. Units in prose are not guessed at, but neither are they overruled.
void take_comments(const PlacedLines& comments, TimedRows& timed, std::vector<std::string>& notes) {
  for (const auto& [place, comment] : comments | std::views::reverse) {
    const std::vector<std::string> header = text::at(place, [&] { return header_in_comment(comment); });
    if (!header.empty()) return text::at(place, [&] { timed.take_header(header, notes); });
  }
  for (const auto& [place, comment] : comments) {
    if (mentions(comment, {"kbps", "kbit", "kb/s", "gbps", "gbit", " bps", "(bps", "_bps", "byte", "_ms", "(ms",
                           "in ms", "millisec"}))
      throw InputError(place +
                       ": this comment names a unit, but is no header; put one such as time_ms,kbps above the rows");
  }
}

/// Reads the lines of words before the first row, and returns their number. The last is a header if it is as wide as
/// the rows, and the others are a title.
std::uint64_t read_preamble(text::LineReader& reader, TimedRows& timed, std::vector<std::string>& notes) {
  constexpr std::size_t longest_title = 8;
  std::string last;
  std::string last_place;
  PlacedLines comments;
  std::uint64_t first_line = 0;
  std::uint64_t last_line = 0;
  for (std::size_t lines = 0; lines <= longest_title && reader.next();) {
    const std::string line(text::trim(reader.line()));
    if (line.starts_with('#') && comments.size() < 100) comments.emplace_back(reader.place(), line);
    if (line.starts_with('#') || line.find_first_not_of(" \t,;|\"") == std::string::npos) continue;
    const std::vector<std::string> cells = text::at(reader.place(), [&] { return heading_cells(line); });
    if (!text::has_number(std::span(cells).first(cells.size() > 2 ? 1 : cells.size()))) {
      if (lines++ == 0) first_line = reader.line_number();
      std::tie(last, last_place, last_line) = std::tuple(line, reader.place(), reader.line_number());
      continue;
    }
    const std::vector<std::string> header = heading_cells(last);
    const bool has_header = header.size() == cells.size() && !text::has_number(header);
    if (has_header && header.size() == 2) text::at(last_place, [&] { timed.take_header(header, notes); });
    if (!has_header && cells.size() == 2) take_comments(comments, timed, notes);
    if (lines > (has_header ? 1 : 0))
      notes.push_back("in a bandwidth trace, " + text::title_note(has_header ? last_line : reader.line_number()));
    return last_line;
  }
  return first_line;  // No row begins with a number, and the second one will be refused.
}

RateSteps read_rate_rows(text::LineReader& reader, std::vector<std::string>& notes) {
  MahimahiRows chances;
  TimedRows timed;
  const std::uint64_t preamble = read_preamble(reader, timed, notes);
  reader.rewind();
  std::size_t width = 0;
  char delimiter = 0;
  reader.for_each_line([&](std::string_view line) {
    line = text::trim(line);
    if (reader.line_number() <= preamble || line.empty() || line.starts_with('#')) return;
    if (width == 0) delimiter = text::guess_delimiter(line);
    const std::vector<std::string> cells = text::split_cells(line, delimiter);
    if (cells.empty()) return;
    if (cells.size() > 2 || (width != 0 && cells.size() != width))
      throw InputError("every row must have a time and a rate, or else one time in milliseconds as Mahimahi has it");
    width = cells.size();
    width == 1 ? chances.add(cells[0]) : timed.add(cells, delimiter);
  });
  return text::at(reader.name(), [&] { return width == 1 ? chances.finish() : timed.finish(notes); });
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

net::RateProfile read_rate_trace(text::LineReader& reader, std::vector<std::string>& notes) {
  reader.rewind(SIZE_MAX);
  while (reader.next() && text::trim(reader.line()).empty()) {
  }
  const bool is_json = text::trim(reader.line()).find_first_of("[{") == 0;
  reader.rewind(is_json ? SIZE_MAX : text::LineReader::longest_line);
  RateSteps rates = is_json ? read_sabre(reader, notes) : read_rate_rows(reader, notes);
  if (rates.steps.empty()) throw InputError(reader.name() + ": the bandwidth trace is empty, or lasts no time");
  net::RateProfile profile(std::move(rates.steps), rates.period);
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
    traces.profiles.push_back(std::make_shared<const net::RateProfile>(read_rate_trace(reader, traces.notes)));
  }
  std::ranges::sort(traces.notes);
  traces.notes.erase(std::ranges::unique(traces.notes).begin(), traces.notes.end());
  return traces;
}

}  // namespace popnetcod::formats
