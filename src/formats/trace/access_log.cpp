// A web server's log in the common or combined format: host ident user [time zone] "METHOD url version" status size ...
#include <fmt/format.h>

#include <array>

#include "formats/trace/columns.hpp"
#include "text/dates.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

struct LogEntry {
  static constexpr std::size_t time = 3, url = 5, status = 6, size = 7;

  std::array<std::string_view, 8> cells;  ///< Numbered as blanks and quotes divide them. The zone stays with the time.
  std::string_view method;
  double seconds = 0;
};

std::optional<LogEntry> parse_entry(std::string_view line) {
  const std::size_t date = line.find(" [");
  const std::size_t opening = line.find("] \"", date);
  if (opening == std::string_view::npos) return std::nullopt;
  const std::vector<std::string_view> who = text::words(line.substr(0, date));
  const std::string_view time = line.substr(date + 2, opening - date - 2);
  const std::optional<double> seconds = text::as_date(time);
  line.remove_prefix(opening + 3);
  std::size_t closing = line.find("\" ");
  // Old servers did not escape quotes within a request, so it ends where a status follows.
  while (closing != std::string_view::npos && !text::as_count(line.substr(closing + 2, 3)))
    closing = line.find("\" ", closing + 1);
  if (closing == std::string_view::npos || who.empty() || !seconds) return std::nullopt;
  const std::vector<std::string_view> request = text::words(line.substr(0, closing));
  const std::vector<std::string_view> answer = text::words(line.substr(closing + 1, 40));
  if (request.size() < 2 || answer.size() < 2 || (answer[1] != "-" && !text::as_count(answer[1]))) return std::nullopt;
  const bool has_version = request.size() > 2 && text::lower(request.back()).starts_with("http/");
  const std::string_view url{request[1].begin(), request[request.size() - (has_version ? 2 : 1)].end()};
  // Some formats put the virtual host first.
  const auto from_end = [&](std::size_t i) { return who[who.size() - std::min(i, who.size())]; };
  return LogEntry{{from_end(3), from_end(2), from_end(1), time, {}, url, answer[0], answer[1]}, request[0], *seconds};
}

class AccessLog final : public TraceReader {
 public:
  AccessLog(const text::Input& input, const Settings& settings)
      : reader_(input), layout_{"web access log", {"client", "ident", "user", "time", "zone", "URL", "status", "size"},
                                LogEntry::url,    LogEntry::size,
                                LogEntry::time,   0} {
    layout_.choose(settings, layout_.names.size(), input.name());
    if (!layout_.id) settings.fail("trace.id_column", "a trace needs ids");
    if (layout_.size && layout_.size != LogEntry::size)
      settings.fail("trace.size_column", "an access log's sizes are in column 8");
    if (layout_.time != LogEntry::time) settings.fail("trace.time_column", "an access log's times are in column 4");
    reader_.take_any_bytes();  // A log holds whatever its clients sent.
  }

  bool next(Row& row) override {
    while (reader_.next()) {
      const std::string_view line = text::trim(reader_.line());
      if (line.empty() || line.starts_with('#')) continue;
      const std::optional<LogEntry> entry = parse_entry(line);
      if (!entry) {
        if (broken_++ == 0) first_broken_ = reader_.line_number();
        if (broken_ > 20 + sound_ / 10) fail("more than a tenth of the lines so far are not in the common log format");
        continue;
      }
      ++sound_;
      const std::optional<double> bytes = text::as_number(entry->cells[LogEntry::size]);
      sizeless_ += bytes ? 0 : 1;
      row = {.id = entry->cells[layout_.id.value_or(0)],
             .bytes = bytes,
             .seconds = entry->seconds,
             .user = entry->cells[layout_.user.value_or(0)],
             .status = entry->cells[LogEntry::status],
             .method = entry->method};
      return true;
    }
    return false;
  }

  [[nodiscard]] std::string place() const override { return reader_.place(); }
  [[nodiscard]] double share_read() const override { return reader_.share_read(); }
  [[nodiscard]] TraceColumns columns() const override { return layout_.describe(); }
  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    if (broken_ > 0)
      notes.push_back(
          fmt::format("skipped {} of the log, first line {}", text::counted(broken_, "broken line"), first_broken_));
    if (sizeless_ > 0) notes.push_back(text::counted(sizeless_, "request") + " had a size of '-'");
    return notes;
  }

 private:
  text::LineReader reader_;
  ColumnLayout layout_;
  std::uint64_t sound_ = 0;
  std::uint64_t broken_ = 0;
  std::uint64_t first_broken_ = 0;
  std::uint64_t sizeless_ = 0;
};

}  // namespace

std::unique_ptr<TraceReader> open_access_log(const text::Input& input, const Settings& settings) {
  if (settings.trace_format == "access-log") return std::make_unique<AccessLog>(input, settings);
  if (settings.trace_format != "auto") return nullptr;
  text::LineReader reader(input);
  reader.take_any_bytes();
  while (reader.line_number() < 10 && reader.next()) {
    if (parse_entry(text::trim(reader.line()))) return std::make_unique<AccessLog>(input, settings);
  }
  return nullptr;
}

}  // namespace popnetcod::formats
