#include "experiment/download_times.hpp"

#include <algorithm>

namespace popnetcod::experiment {

Results with_download_times(Results results, const measure::Record& record) {
  if (record.tally.download_time.count == 0) return results;
  for (unsigned percent = 0; percent <= 100; ++percent)
    results.download_time_percentiles_ms.push_back(record.tally.download_time.percentile(percent) / 1e6);
  return results;
}

std::vector<double> percentiles_of(std::vector<WeightedTime> times) {
  std::ranges::sort(times, {}, &WeightedTime::milliseconds);
  double total = 0;
  for (const WeightedTime& time : times) total += time.requests;
  std::vector<double> percentiles;
  double seen = 0;
  for (const WeightedTime& time : times) {
    seen += time.requests;
    while (percentiles.size() <= 100 && 100 * seen >= static_cast<double>(percentiles.size()) * total)
      percentiles.push_back(time.milliseconds);
  }
  return percentiles;
}

std::vector<double> pooled_download_times(const Outcome& outcome, std::size_t cell) {
  std::vector<WeightedTime> times;
  for (const auto& [run, results] : outcome.runs_of(cell)) {
    // Each percentile stands for the hundredth of the run's requests below it, so the 0th for none.
    const double requests = value_of(results, "segments_completed").value_or(1);
    for (std::size_t percent = 0; const double time : results.download_time_percentiles_ms)
      times.push_back({time, percent++ == 0 ? 0 : requests});
  }
  return percentiles_of(std::move(times));
}

}  // namespace popnetcod::experiment
