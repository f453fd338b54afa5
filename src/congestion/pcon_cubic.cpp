// CUBIC as ndnSIM has it: without the Reno-friendly region, and without fast convergence.
#include "base/portable_math.hpp"
#include "congestion/pcon_window.hpp"

namespace popnetcod::congestion {
namespace {

class PconCubic final : public PconWindow {
 public:
  using PconWindow::PconWindow;

 private:
  static constexpr double steepness = 0.4;
  static constexpr double kept = 0.8;

  [[nodiscard]] double increase(Instant now) const override {
    const double seconds = to_seconds(now - decreased_at_) - seconds_to_peak_;
    return std::max(0.0, steepness * seconds * seconds * seconds + peak_ - size_) / size_;
  }

  double decreased(Instant now) override {
    decreased_at_ = now;
    peak_ = size_;
    seconds_to_peak_ = portable_pow((1 - kept) * peak_ / steepness, 1.0 / 3);
    return kept * size_;
  }

  Instant decreased_at_{};
  double peak_ = 0;  ///< The size before that.
  double seconds_to_peak_ = 0;
};

}  // namespace

ControlInfo pcon_cubic() {
  return {"pcon-cubic", "PCON with CUBIC: fall to 0.8 at a mark or a loss, and climb back along a cubic curve",
          make_part<PconCubic>};
}

}  // namespace popnetcod::congestion
