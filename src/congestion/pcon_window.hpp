#pragma once

#include "congestion/stock_window.hpp"

namespace popnetcod::congestion {

/// ndnSIM's ConsumerPcon (Schneider, Yi, Zhang and Zhang, ICN 2016): a slow start, and at most one decrease in a round
/// trip and a half, at a mark or a loss.
class PconWindow : public StockWindow {
 public:
  using StockWindow::StockWindow;

 protected:
  /// What one Data packet adds after the slow start.
  [[nodiscard]] virtual double increase(Instant now) const = 0;
  /// The size after a decrease.
  virtual double decreased(Instant now) = 0;

 private:
  void after_data(const Feedback& answer) final {
    highest_ = std::max(highest_, static_cast<double>(answer.number));
    if (answer.is_marked) return after_loss(answer);
    size_ += size_ < slow_start_limit_ ? 1 : increase(answer.now);
  }

  void after_loss(const Feedback& loss) final {
    if (highest_ <= recovery_point_) return;
    const auto next = static_cast<double>(loss.next_number);
    recovery_point_ = next + 0.5 * (next - highest_);
    slow_start_limit_ = decreased(loss.now);
    size_ = std::max(slow_start_limit_, least_);
  }

  double slow_start_limit_ = HUGE_VAL;
  // Numbers of packets.
  double highest_ = 0;  ///< That has come.
  double recovery_point_ = 0;
};

}  // namespace popnetcod::congestion
