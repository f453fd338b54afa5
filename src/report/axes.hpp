#pragma once

#include <optional>
#include <string>

#include "report/figure.hpp"

// The ranges and tics of a chart's axes, as gnuplot's commands.
namespace popnetcod::report {

struct XAxis {
  /// How far slanted labels reach from the axis, in pixels.
  struct Slant {
    double down = 0;
    double left = 0;
  };

  std::string commands;
  double place_of_zero = 0;  ///< A logarithmic axis has it at its left end, behind a break.
  std::optional<Slant> slant{};
};

struct YAxis {
  std::string commands;
  double floor = 0;  ///< Where bars start.
  double bottom = 0;
  double top = 0;
};

/// On a logarithmic scale, the chart must have some values, and only positive ones.
XAxis x_axis_of(const Chart& chart);
YAxis y_axis_of(const Chart& chart);

}  // namespace popnetcod::report
