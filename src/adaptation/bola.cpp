// BOLA: the representation that maximises (V (u + γ) − buffer) / bitrate, where u = ln(bitrate / lowest).
#include "base/portable_math.hpp"
#include "popnetcod/adaptation_rule.hpp"

namespace popnetcod::adaptation {
namespace {

class Bola final : public AdaptationRule {
 public:
  explicit Bola(const Player& player)
      : bitrates_(player.bitrates),
        v_(to_seconds(player.buffer_limit - player.segment_duration) / (utility(bitrates_.size() - 1) + gamma)) {}

  std::size_t choose(Duration buffer) override {
    const auto score = [&](std::size_t rung) {
      return (v_ * (utility(rung) + gamma) - to_seconds(buffer)) / bitrates_[rung];
    };
    std::size_t best = 0;
    for (std::size_t rung = 1; rung < bitrates_.size(); ++rung) {
      if (score(rung) > score(best)) best = rung;
    }
    return best;
  }

 private:
  static constexpr double gamma = 5;

  [[nodiscard]] double utility(std::size_t rung) const { return portable_log(bitrates_[rung] / bitrates_[0]); }

  const std::vector<double>& bitrates_;
  double v_;
};

}  // namespace

AdaptationRuleInfo bola() { return {"bola", "by the buffer alone, with BOLA's scores", make_part<Bola>}; }

}  // namespace popnetcod::adaptation
