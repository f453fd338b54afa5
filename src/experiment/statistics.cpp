#include "experiment/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace popnetcod::experiment {

Estimate estimate(std::span<const double> samples) {
  if (samples.empty()) return {};
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  if (samples.size() == 1) return {1, mean};
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {samples.size(), mean,
          quantile(boost::math::students_t(count - 1), 0.975) * std::sqrt(squares / (count - 1) / count)};
}

}  // namespace popnetcod::experiment
