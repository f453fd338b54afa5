#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "report/table.hpp"

namespace popnetcod::report {

/// A drawing, ready for gnuplot.
struct Figure {
  std::string name;  ///< Of its files. Never a user's text.
  std::string caption;
  Table data;
  std::string commands;     ///< All but the terminal and the output.
  std::size_t width = 520;  ///< In pixels, of which a PDF has 100 an inch.
  std::size_t height = 340;
  std::string warning{};  ///< What could not be drawn as asked. The caption says so too.
};

/// A colour, a marker and a dash that differ in greyscale too.
struct Style {
  std::size_t look = 0;
  std::size_t dash = 0;
};

/// The five policies that the docs compare always look the same; `position` tells the others apart.
Style style_of_policy(const std::string& policy, std::size_t position);
/// The same, but the others take the plainest looks that are free.
Style style_among_policies(const std::vector<std::string>& policies, std::size_t position);
/// By a value of the key `coding`.
Style style_of_protocol(const std::string& coding);

struct Chart {
  enum class Kind : std::uint8_t { markers_and_lines, bars, lines, stacked_bars };
  /// A `change` is linear, and can lie on either side of zero.
  enum class Scale : std::uint8_t { linear, logarithmic, change };

  struct Value {
    double x = 0;
    double y = 0;
    std::optional<double> half_width{};
  };

  struct Series {
    std::string label;
    Style style;
    std::vector<Value> values{};
  };

  /// An upright line.
  struct Mark {
    double x;
    std::string label;
  };

  Kind kind = Kind::markers_and_lines;
  std::string x_label;
  std::string y_label;
  std::vector<std::string> categories{};  ///< If there are any, x counts them from 0.
  std::vector<Series> series{};
  std::vector<Mark> marks{};
  Scale x_scale = Scale::linear;  ///< Of `lines`. The values of a setting choose their own.
  Scale y_scale = Scale::linear;
  double y_limit = HUGE_VAL;  ///< A linear axis leaves out what lies far above this.
};

Figure draw(Chart chart, std::string name, std::string caption);

/// A gnuplot string in which nothing is special.
std::string gnuplot_text(std::string_view text);
/// The same, in two lines if it has more than `width` characters and a blank.
std::string gnuplot_lines(std::string_view text, std::size_t width);

}  // namespace popnetcod::report
