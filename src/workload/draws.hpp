#pragma once

#include "scenario/settings.hpp"
#include "workload/object_requests.hpp"
#include "workload/zipf.hpp"

namespace popnetcod::workload {

/// Draws the seconds from one request of an open class to the next.
class Gaps {
 public:
  Gaps(const scenario::DemandValues& values, Random random)
      : random_(random),
        mean_(1 / values.rate.value_or(1)),
        is_poisson_(values.arrivals == "poisson"),
        is_uniform_(values.arrivals == "uniform") {}

  [[nodiscard]] bool are_random() const { return is_poisson_ || is_uniform_; }
  double draw() {
    if (is_poisson_) return random_.exponential(mean_);
    return is_uniform_ ? 2 * mean_ * random_.uniform() : mean_;
  }

 private:
  Random random_;
  double mean_;
  bool is_poisson_;
  bool is_uniform_;
};

/// The objects that one client of a class asks for, and their earliest times.
struct Draws {
  const Zipf* popularity;  ///< Null counts upward.
  Random random;
  Gaps gaps;
  Instant start;
  double rate;  ///< Infinite in a closed class.
  std::uint64_t drawn = 0;
  double seconds = 0;

  std::uint32_t next_object() {
    const auto in_sequence = static_cast<std::uint32_t>(drawn++);
    return popularity != nullptr ? popularity->draw(random) : in_sequence;
  }

  ObjectRequests::Next operator()() {
    seconds = gaps.are_random() ? seconds + gaps.draw() : static_cast<double>(drawn) / rate;
    return {next_object(), start + from_seconds(seconds)};
  }
};

}  // namespace popnetcod::workload
