#pragma once

#include "experiment/outcome.hpp"
#include "measure/record.hpp"

// The distribution of download times, kept as its percentiles from the 0th to the 100th.
namespace popnetcod::experiment {

/// A run's results, with the percentiles of its record.
Results with_download_times(Results results, const measure::Record& record);

/// A time, and the number of requests that it stands for.
struct WeightedTime {
  double milliseconds;
  double requests = 1;
};
/// Empty for no times.
std::vector<double> percentiles_of(std::vector<WeightedTime> times);

/// Over the requests of all the cell's seeds. Empty if none of its runs has percentiles.
std::vector<double> pooled_download_times(const Outcome& outcome, std::size_t cell);

}  // namespace popnetcod::experiment
