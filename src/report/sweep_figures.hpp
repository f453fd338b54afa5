#pragma once

#include "experiment/outcome.hpp"
#include "report/figure.hpp"
#include "report/view.hpp"

namespace popnetcod::report {

/// A series for each combination of these axes' values that the cells have, with its name and style but no values,
/// and with its cells.
std::vector<std::pair<Chart::Series, std::vector<std::size_t>>> series_of(const experiment::Experiment& experiment,
                                                                          const std::vector<std::size_t>& axes,
                                                                          const std::vector<std::size_t>& cells);

/// One result against the view's x axis. Each combination of the other varied settings is a series.
Chart sweep_chart(const experiment::Outcome& outcome, const std::string& key, const View& view);
/// That chart with a caption. Without a `name`, its files are called after the key.
Figure sweep_figure(const experiment::Outcome& outcome, const std::string& key, const View& view,
                    const std::string& name = {});

/// The shares of the representations under one policy, against the store's size.
Chart representation_chart(const experiment::Outcome& outcome, const std::string& policy);

}  // namespace popnetcod::report
