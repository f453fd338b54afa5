#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

namespace popnetcod::engine {

/// Decides whether the workers share the windows, or one runs them alone. A worker that loses its core in mid-window
/// holds up all the others, so on a busy machine alone is faster. It keeps to one way, and now and then tries the
/// other.
class Governor {
 public:
  using Elapsed = std::chrono::steady_clock::duration;
  /// Several of the scheduler's time slices.
  static constexpr Elapsed trial = std::chrono::milliseconds(25);

  [[nodiscard]] bool shares() const { return prefers_sharing_ != is_trying_; }

  /// Hears of work that was done the way shares() said.
  void add(std::uint64_t events, Elapsed time) {
    spell_.add(events, time);
    recent_.add(events, time);
    if (!is_trying_ && spell_.time < (patience_ - 2) * trial) recent_ = {};
    if (spell_.time < (is_trying_ ? 1 : patience_) * trial && !is_trial_lost()) return;
    if (is_trying_) judge(recent_.rate() / usual_rate_);
    usual_rate_ = recent_.rate();
    is_trying_ = !is_trying_;
    spell_ = recent_ = {};
  }

 private:
  struct Work {
    std::uint64_t events = 0;
    Elapsed time{};

    void add(std::uint64_t more, Elapsed longer) {
      events += more;
      time += longer;
    }
    [[nodiscard]] double rate() const { return static_cast<double>(events) / static_cast<double>(time.count()); }
  };

  /// A whole trial of the slower way would cost a short run several per cent.
  [[nodiscard]] bool is_trial_lost() const {
    return is_trying_ && spell_.time >= trial / 5 && spell_.rate() < 0.75 * usual_rate_;
  }

  void judge(double gain) {
    prefers_sharing_ = prefers_sharing_ != (gain > 1);
    patience_ = gain > 1 ? least_patience : std::min(4 * patience_, 256);
  }

  static constexpr int least_patience = 4;

  bool prefers_sharing_ = true;
  bool is_trying_ = false;
  int patience_ = least_patience;  ///< The time between trials, in trials.
  double usual_rate_ = 0;
  Work spell_;
  Work recent_;  ///< The end of the spell, which is most like the trial that follows.
};

}  // namespace popnetcod::engine
