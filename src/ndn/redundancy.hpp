#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace popnetcod::ndn {

/// How many spare packets a client asks for at an object's end, where a loss would cost a round trip.
class Redundancy {
 public:
  /// Nothing follows the client's own loss.
  explicit Redundancy(std::optional<double> share) : share_(share) {}

  [[nodiscard]] bool is_on() const { return share_ != 0; }

  void note_outcome(bool is_lost) {
    constexpr double longest_memory = 256;
    seen_ = std::min(seen_ + 1, longest_memory);
    loss_ += ((is_lost ? 1 : 0) - loss_) / seen_;
  }

  /// For n packets: the losses to expect, and two standard deviations more.
  [[nodiscard]] std::uint16_t spares(std::size_t packets) const {
    const auto n = static_cast<double>(packets);
    if (share_) return static_cast<std::uint16_t>(std::ceil(n * *share_ - 1e-9));
    const double p = std::min(loss_, 0.5);
    return static_cast<std::uint16_t>(std::lround((n * p + 2 * std::sqrt(n * p)) / (1 - p)));
  }

 private:
  std::optional<double> share_;
  double seen_ = 0;
  double loss_ = 0;
};

}  // namespace popnetcod::ndn
