#pragma once

#include "experiment/outcome.hpp"
#include "report/figure.hpp"

namespace popnetcod::report {

/// One result against the first varied setting. Each policy, with each value of further settings, is a series.
Chart sweep_chart(const experiment::Outcome& outcome, const std::string& key);

/// The shares of the representations under one policy, against the store's size.
Chart representation_chart(const experiment::Outcome& outcome, const std::string& policy);

}  // namespace popnetcod::report
