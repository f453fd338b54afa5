#pragma once

#include <filesystem>
#include <span>

#include "report/figure.hpp"

namespace popnetcod::report {

/// report.html: one file with everything in it. All text given to it stays text.
class Page {
 public:
  Page(std::filesystem::path folder, const std::string& title);

  void heading(const std::string& text);
  void paragraph(const std::string& text);
  void table(const Table& table);
  /// Side by side, as far as there is room.
  void tables(std::span<const Table> tables);
  /// A table of labels and values, in large type and without its header.
  void headline(const Table& table);
  /// A table that is closed until it is clicked.
  void folded_table(const std::string& summary, const Table& table);
  /// Also leaves each figure's files in the folder `figures`.
  void figures(std::span<const Figure> figures);

  /// Returns false if the figures are missing, for want of gnuplot.
  [[nodiscard]] bool save() const;

 private:
  std::filesystem::path folder_;
  std::string html_;
  bool has_gnuplot_ = true;
};

}  // namespace popnetcod::report
