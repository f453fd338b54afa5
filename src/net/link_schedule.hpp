#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "base/units.hpp"
#include "net/loss.hpp"

namespace popnetcod::net {

/// A rate that changes in steps. It is known in advance, so a queued packet's fate still is.
class RateProfile {
 public:
  struct Step {
    Duration from;
    double bits_per_second;
  };

  /// The steps start at 0 and ascend. They repeat after `period`; without one, the last lasts. Some rate must be
  /// above 0, and without a period the last.
  explicit RateProfile(std::vector<Step> steps, Duration period = {})
      : steps_(std::move(steps)), period_(period), bits_before_{0} {
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const Duration end = i + 1 < steps_.size() ? steps_[i + 1].from : std::max(period, steps_[i].from);
      bits_before_.push_back(bits_before_.back() + steps_[i].bits_per_second * to_seconds(end - steps_[i].from));
      fastest_ = std::max(fastest_, steps_[i].bits_per_second);
    }
  }

  [[nodiscard]] double fastest() const { return fastest_; }
  /// Over a period.
  [[nodiscard]] double mean() const { return bits_before_.back() / to_seconds(period_); }

  /// How long `bytes` take from `start` on; a year at most.
  [[nodiscard, gnu::noinline]] Duration time_for(std::size_t bytes, Instant start) const {
    const bool repeats = period_ > Duration::zero();
    const Duration offset = repeats ? start.time_since_epoch() % period_ : start.time_since_epoch();
    const auto first =
        static_cast<std::size_t>(std::ranges::upper_bound(steps_, offset, {}, &Step::from) - steps_.begin() - 1);
    double goal = bits_before_[first] + steps_[first].bits_per_second * to_seconds(offset - steps_[first].from) +
                  8.0 * static_cast<double>(bytes);
    const double periods = repeats ? std::ceil(goal / bits_before_.back()) - 1 : 0;
    if (repeats) goal = std::clamp(goal - periods * bits_before_.back(), 1e-9, bits_before_.back());
    const auto last = static_cast<std::size_t>(std::lower_bound(bits_before_.begin(), bits_before_.end() - 1, goal) -
                                               bits_before_.begin() - 1);
    return from_seconds(std::min(3.2e7, periods * to_seconds(period_) + to_seconds(steps_[last].from - offset) +
                                            (goal - bits_before_[last]) / steps_[last].bits_per_second));
  }

 private:
  std::vector<Step> steps_;
  Duration period_;
  std::vector<double> bits_before_;  ///< Each step, and then the period's end.
  double fastest_ = 0;
};

/// What happens to a link during a run.
struct LinkSchedule {
  std::vector<Instant> flips;                        ///< Down, up, down, and so on.
  std::shared_ptr<const RateProfile> rates;          ///< Null if the rate stays.
  std::vector<std::pair<Instant, double>> losses{};  ///< The chance of losing a packet from each time on.

  [[nodiscard]] Loss loss_at(Instant time, Loss first) const {
    const auto later = std::ranges::upper_bound(losses, time, {}, &std::pair<Instant, double>::first);
    return later == losses.begin() ? first : Loss{std::prev(later)->second, Loss::Unit::packet, first.run};
  }

  [[nodiscard, gnu::noinline]] bool is_down(Instant time) const {
    return (std::ranges::upper_bound(flips, time) - flips.begin()) % 2 == 1;
  }
};

}  // namespace popnetcod::net
