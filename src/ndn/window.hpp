#pragma once

#include <algorithm>

#include "base/round_trip.hpp"
#include "base/units.hpp"

namespace popnetcod::ndn {

struct WindowSettings {
  std::size_t size = 8;  ///< Fixed, or where an adaptive window starts.
  bool adaptive = false;
  Duration longest_timeout = std::chrono::seconds(1);
};

/// How many Interests a client may have outstanding on one face, and how long it waits for each.
/// An adaptive window grows by one each round trip and halves at a time-out; time-outs follow the measured
/// round trips as in TCP (RFC 6298).
class Window {
 public:
  static constexpr std::size_t largest = 4096;

  explicit Window(const WindowSettings& settings)
      : settings_(settings), size_(static_cast<double>(settings.size)), timeout_(settings.longest_timeout) {}

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(size_); }
  [[nodiscard]] Duration timeout() const { return timeout_; }

  void on_answer(Duration round_trip, bool was_full) {
    if (!settings_.adaptive) return;
    if (was_full) size_ = std::min(size_ + 1 / size_, static_cast<double>(largest));
    round_trip_.add(round_trip);
    timeout_ =
        std::min(round_trip_.smoothed + std::max(4 * round_trip_.variation, least_margin), settings_.longest_timeout);
  }

  void on_timeout(Instant sent, Instant now) {
    if (!settings_.adaptive || sent < last_decrease_) return;  // One decrease for each window's losses.
    last_decrease_ = now;
    size_ = std::max(size_ / 2, 1.0);
    timeout_ = std::min(2 * timeout_, settings_.longest_timeout);
  }

 private:
  /// Hits and misses mix on one face, so a run of quick answers must not make the next miss look lost.
  static constexpr Duration least_margin = std::chrono::milliseconds(200);

  WindowSettings settings_;
  double size_;
  Duration timeout_;
  RoundTrip round_trip_;
  Instant last_decrease_{};
};

}  // namespace popnetcod::ndn
