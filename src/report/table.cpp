#include "report/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/csv.hpp"
#include "text/words.hpp"

namespace popnetcod::report {

std::string Table::to_text() const {
  const auto width = [](const std::string& cell) {
    return static_cast<std::size_t>(std::ranges::count_if(cell, [](char c) { return (c & 0xC0) != 0x80; }));
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], width(row[i]));
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - width(row[i]), ' ');
      line += (i < text_columns ? row[i] + padding : padding + row[i]) + "  ";
    }
    text += text::printable(line.substr(0, line.find_last_not_of(' ') + 1)) + "\n";
  }
  return text;
}

std::string Table::to_csv() const {
  std::string csv;
  for (const auto& row : rows) csv += text::csv_row(row);
  return csv;
}

RowSink csv_sink(AtomicFile& file) {
  return [&file](std::span<const Cell> cells) {
    std::vector<std::string> row(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (const auto* count = std::get_if<std::uint64_t>(&cells[i])) row[i] = std::to_string(*count);
      if (const auto* measure = std::get_if<double>(&cells[i])) row[i] = exact(*measure);
      if (const auto* words = std::get_if<std::string>(&cells[i])) row[i] = *words;
    }
    file.write(text::csv_row(row));
  };
}

void write_csv(const std::filesystem::path& path, const std::function<void(const RowSink&)>& fill) {
  AtomicFile file(path);
  fill(csv_sink(file));
  file.commit();
}

std::string exact(double value) { return fmt::format("{}", value); }

}  // namespace popnetcod::report
