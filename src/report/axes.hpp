#pragma once

#include <string>

#include "report/figure.hpp"

// The ranges and tics of a chart's axes, as gnuplot's commands.
namespace popnetcod::report {

struct XAxis {
  std::string commands;
  double place_of_zero = 0;  ///< A logarithmic axis has it at its left end, behind a break.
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
