#pragma once

#include <filesystem>
#include <functional>
#include <span>

#include "report/figure.hpp"

namespace popnetcod::report {

using Warn = std::function<void(const std::string&)>;

/// report.html: one file with everything in it. All text given to it stays text.
class Page {
 public:
  static constexpr std::string_view file_name = "report.html";

  Page(std::filesystem::path folder, const std::string& title);

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void table(const Table& table);
  /// Side by side, as far as there is room.
  void tables(std::span<const Table> tables);
  /// A table of labels and values, in large type and without its header.
  void headline(const Table& table);
  /// A table that a click opens and closes.
  void folded_table(const std::string& summary, const Table& table, bool is_open = false);
  /// Also leaves each figure's files in the folder `figures`.
  void figures(std::span<const Figure> figures);
  /// Only leaves its files.
  void unlisted_figure(const Figure& figure);

  /// `warn` hears of figures that are missing or incomplete.
  void save(const Warn& warn) const;

 private:
  std::filesystem::path folder_;
  std::string html_;
  std::vector<std::string> warnings_;
  bool has_gnuplot_ = true;
};

}  // namespace popnetcod::report
