#include "experiment/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <map>
#include <numeric>

namespace popnetcod::experiment {
namespace {

/// Remembered, since a large sweep asks for the same few a million times.
double student_factor(std::size_t samples) {
  thread_local std::map<std::size_t, double> known;
  const auto [entry, is_new] = known.try_emplace(samples);
  if (is_new) entry->second = quantile(boost::math::students_t(static_cast<double>(samples - 1)), 0.975);
  return entry->second;
}

}  // namespace

Estimate estimate(std::span<const double> samples) {
  if (samples.empty()) return {};
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  if (samples.size() == 1) return {1, mean};
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  const double standard_error = std::sqrt(squares / (count - 1) / count);
  return {samples.size(), mean, student_factor(samples.size()) * standard_error, standard_error};
}

}  // namespace popnetcod::experiment
