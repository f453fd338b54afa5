#pragma once

#include <algorithm>
#include <cmath>

#include "popnetcod/congestion_control.hpp"

namespace popnetcod::congestion {

/// What the windows of ndnSIM's consumers share. They send while fewer Interests are in flight than a real number
/// allows. They take one off that count at a time-out and again at the Data, so late Data leaves room for one more.
class StockWindow : public CongestionControl {
 public:
  explicit StockWindow(const ClientFace& face) : least_(static_cast<double>(face.window)), size_(least_) {}

  void on_data(const Feedback& answer) final {
    uncounted_ = std::min(uncounted_, answer.outstanding - 1);
    after_data(answer);
  }
  void on_loss(const Feedback& loss) final {
    uncounted_ = std::min(uncounted_, loss.outstanding - 1);
    after_loss(loss);
  }
  void on_late_data(const Feedback& answer) final {
    uncounted_ = std::min(uncounted_ + 1, answer.outstanding);
    after_data(answer);
  }

  [[nodiscard]] double window() const final { return std::ceil(size_) + static_cast<double>(uncounted_); }

 protected:
  virtual void after_data(const Feedback& answer) = 0;
  virtual void after_loss(const Feedback& loss) = 0;

  double least_;
  double size_;

 private:
  std::size_t uncounted_ = 0;  ///< Of the outstanding Interests.
};

}  // namespace popnetcod::congestion
