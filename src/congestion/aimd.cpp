// The window grows by one each round trip and halves at a loss. Time-outs follow the round trips, as in TCP (RFC 6298).
#include <algorithm>

#include "base/round_trip.hpp"
#include "popnetcod/congestion_control.hpp"

namespace popnetcod::congestion {
namespace {

class Aimd final : public CongestionControl {
 public:
  explicit Aimd(const ClientFace& face)
      : window_(static_cast<double>(face.window)), lifetime_(face.interest_lifetime), timeout_(lifetime_) {}

  void on_data(const Feedback& answer) override {
    const bool was_full = answer.outstanding >= static_cast<std::size_t>(window_);
    if (was_full && !answer.is_marked) window_ = std::min(window_ + 1 / window_, largest_window);
    if (answer.is_marked) decrease(answer);
    round_trip_.add(answer.round_trip());
    timeout_ = std::min(round_trip_.timeout(), lifetime_);
  }

  void on_loss(const Feedback& loss) override {
    if (decrease(loss)) timeout_ = std::min(2 * timeout_, lifetime_);
  }

  [[nodiscard]] double window() const override { return window_; }
  [[nodiscard]] Duration timeout() const override { return timeout_; }

 private:
  static constexpr double largest_window = 4096;

  /// Once for each window's losses. Returns whether it did.
  bool decrease(const Feedback& cause) {
    if (cause.sent < last_decrease_) return false;
    last_decrease_ = cause.now;
    window_ = std::max(window_ / 2, 1.0);
    return true;
  }

  double window_;
  Duration lifetime_;
  Duration timeout_;
  RoundTrip round_trip_;
  Instant last_decrease_{};
};

}  // namespace

ControlInfo aimd() { return {"aimd", "grow by one each round trip, and halve at a loss or a mark", make_part<Aimd>}; }

}  // namespace popnetcod::congestion
