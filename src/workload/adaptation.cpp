#include "workload/adaptation.hpp"

#include <stdexcept>
#include <string>

#include "base/portable_math.hpp"

namespace popnetcod::workload {
namespace {

using namespace std::chrono_literals;

/// The highest bitrate strictly below the budget, else the lowest.
std::size_t within_budget(std::span<const BitRate> ladder, double budget) {
  std::size_t choice = 0;
  while (choice + 1 < ladder.size() && static_cast<double>(ladder[choice + 1].bits_per_second) < budget) ++choice;
  return choice;
}

/// dash.js as the paper's authors ran it: a smoothed rate, discounted while the buffer is low.
class DashJs final : public Adaptation {
 public:
  explicit DashJs(std::span<const BitRate> ladder) : ladder_(ladder) {}

  void on_segment(double rate) override { estimate_ = estimate_ == 0 ? rate : 0.7 * estimate_ + 0.3 * rate; }

  [[nodiscard]] std::size_t choose(Duration buffer) const override {
    if (buffer < 4s) return within_budget(ladder_, 0.5 * estimate_);
    return within_budget(ladder_, buffer < 8s ? 0.75 * estimate_ : estimate_);
  }

 private:
  std::span<const BitRate> ladder_;
  double estimate_ = 0;
};

class RateAndBuffer final : public Adaptation {
 public:
  explicit RateAndBuffer(std::span<const BitRate> ladder) : ladder_(ladder) {}

  void on_segment(double rate) override { last_rate_ = rate; }

  [[nodiscard]] std::size_t choose(Duration buffer) const override {
    double factor = 0.25;
    for (const Duration threshold : {4s, 8s, 16s}) factor += buffer >= threshold ? 0.25 : 0;
    return within_budget(ladder_, factor * last_rate_);
  }

 private:
  std::span<const BitRate> ladder_;
  double last_rate_ = 0;
};

/// BOLA: the rung that maximises (V (u + γ) − buffer) / bitrate, where u = ln(bitrate / lowest).
class Bola final : public Adaptation {
 public:
  explicit Bola(const AdaptationSettings& settings)
      : ladder_(settings.ladder),
        v_(to_seconds(settings.buffer_limit - settings.segment_duration) / (utility(ladder_.size() - 1) + gamma)) {}

  [[nodiscard]] std::size_t choose(Duration buffer) const override {
    const auto score = [&](std::size_t rung) {
      return (v_ * (utility(rung) + gamma) - to_seconds(buffer)) / static_cast<double>(ladder_[rung].bits_per_second);
    };
    std::size_t best = 0;
    for (std::size_t rung = 1; rung < ladder_.size(); ++rung) {
      if (score(rung) > score(best)) best = rung;
    }
    return best;
  }

 private:
  static constexpr double gamma = 5;

  [[nodiscard]] double utility(std::size_t rung) const {
    return portable_log(share(ladder_[rung].bits_per_second, ladder_[0].bits_per_second));
  }

  std::span<const BitRate> ladder_;
  double v_;
};

class Fixed final : public Adaptation {
 public:
  explicit Fixed(std::size_t representation) : representation_(representation) {}
  [[nodiscard]] std::size_t choose(Duration /*buffer*/) const override { return representation_; }

 private:
  std::size_t representation_;
};

}  // namespace

std::unique_ptr<Adaptation> make_adaptation(std::string_view rule, const AdaptationSettings& settings) {
  if (rule == "dashjs") return std::make_unique<DashJs>(settings.ladder);
  if (rule == "rate-buffer") return std::make_unique<RateAndBuffer>(settings.ladder);
  if (rule == "bola") return std::make_unique<Bola>(settings);
  if (rule == "fixed") return std::make_unique<Fixed>(settings.fixed_representation);
  throw std::logic_error("no adaptation rule " + std::string(rule));
}

}  // namespace popnetcod::workload
