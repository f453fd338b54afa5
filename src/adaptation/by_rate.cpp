// Two rules that take the highest bitrate below a share of the measured rate.
#include "popnetcod/adaptation_rule.hpp"

namespace popnetcod::adaptation {
namespace {

using namespace std::chrono_literals;

/// The highest bitrate strictly below the budget, else the lowest.
std::size_t within_budget(const Player& player, double budget) {
  std::size_t choice = 0;
  while (choice + 1 < player.bitrates.size() && player.bitrates[choice + 1] < budget) ++choice;
  return choice;
}

/// dash.js as the paper's authors ran it: a smoothed rate, discounted while the buffer is low.
class DashJs final : public AdaptationRule {
 public:
  explicit DashJs(const Player& player) : player_(player) {}

  void on_segment(double rate) override { estimate_ = estimate_ == 0 ? rate : 0.7 * estimate_ + 0.3 * rate; }

  std::size_t choose(Duration buffer) override {
    if (buffer < 4s) return within_budget(player_, 0.5 * estimate_);
    return within_budget(player_, buffer < 8s ? 0.75 * estimate_ : estimate_);
  }

 private:
  const Player& player_;
  double estimate_ = 0;
};

class RateAndBuffer final : public AdaptationRule {
 public:
  explicit RateAndBuffer(const Player& player) : player_(player) {}

  void on_segment(double rate) override { last_rate_ = rate; }

  std::size_t choose(Duration buffer) override {
    double factor = 0.25;
    for (const Duration threshold : {4s, 8s, 16s}) factor += buffer >= threshold ? 0.25 : 0;
    return within_budget(player_, factor * last_rate_);
  }

 private:
  const Player& player_;
  double last_rate_ = 0;
};

}  // namespace

AdaptationRuleInfo dashjs() {
  return {"dashjs", "by a smoothed rate, discounted while the buffer is low", make_part<DashJs>};
}

AdaptationRuleInfo rate_buffer() {
  return {"rate-buffer", "by a share of the last rate that grows with the buffer", make_part<RateAndBuffer>};
}

}  // namespace popnetcod::adaptation
