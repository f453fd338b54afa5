#include "ndn/retry_timer.hpp"

#include "base/round_trip.hpp"
#include "base/units.hpp"

namespace popnetcod::ndn {
namespace {

class LifetimeTimer final : public RetryTimer {
 public:
  LifetimeTimer(Duration lifetime, std::size_t /*faces*/) : lifetime_(lifetime) {}

  [[nodiscard]] Duration timeout(Face /*face*/) const override { return lifetime_; }

 private:
  Duration lifetime_;
};

/// TCP's (RFC 6298) for each face, but never longer than the lifetime.
class AdaptiveTimer final : public RetryTimer {
 public:
  AdaptiveTimer(Duration lifetime, std::size_t faces) : lifetime_(lifetime), faces_(faces, {.timeout = lifetime}) {}

  [[nodiscard]] Duration timeout(Face face) const override { return faces_[index(face)].timeout; }

  void on_round_trip(Face face, Duration round_trip) override {
    Estimate& own = faces_[index(face)];
    own.round_trip.add(round_trip);
    own.timeout = std::min(own.round_trip.timeout(), lifetime_);
  }

  void on_timeout(Face face, Instant sent, Instant now) override {
    Estimate& own = faces_[index(face)];
    if (sent < own.doubled_at) return;
    own.doubled_at = now;
    own.timeout = std::min(2 * own.timeout, lifetime_);
  }

 private:
  struct Estimate {
    RoundTrip round_trip{};
    Duration timeout;
    Instant doubled_at{};
  };

  Duration lifetime_;
  std::vector<Estimate> faces_;
};

/// That of ndnSIM's consumers. Every single time-out doubles it, and the lifetime plays no part in it.
class StockTimer final : public RetryTimer {
 public:
  StockTimer(Duration lifetime, std::size_t /*faces*/) : lifetime_(lifetime) {}

  [[nodiscard]] Duration timeout(Face /*face*/) const override {
    using namespace std::chrono_literals;
    const Duration estimate = round_trip_.is_known() ? round_trip_.smoothed + 4 * round_trip_.variation : 1s;
    return std::min<Duration>(200s, multiplier_ * std::max<Duration>(200ms, estimate));
  }
  [[nodiscard]] Instant next_check(Instant now) const override {
    return std::chrono::ceil<std::chrono::duration<std::int64_t, std::ratio<50, 1000>>>(now);
  }
  /// The consumer's own node has a PIT.
  [[nodiscard]] bool takes_data_after(Duration wait) const override { return wait < lifetime_; }
  [[nodiscard]] bool has_slots() const override { return true; }

  void on_round_trip(Face /*face*/, Duration round_trip) override {
    round_trip_.add(round_trip);
    multiplier_ = 1;
  }
  void on_timeout(Face /*face*/, Instant /*sent*/, Instant /*now*/) override {
    multiplier_ = std::min(2 * multiplier_, 64);
  }

 private:
  Duration lifetime_;
  RoundTrip round_trip_;
  int multiplier_ = 1;
};

template <class Timer>
std::unique_ptr<RetryTimer> make_timer(Duration lifetime, std::size_t faces) {
  return std::make_unique<Timer>(lifetime, faces);
}

}  // namespace

MakeTimer timer_named(std::string_view name) {
  if (name == "lifetime") return make_timer<LifetimeTimer>;
  if (name == "adaptive") return make_timer<AdaptiveTimer>;
  return name == "ndnsim" ? make_timer<StockTimer> : nullptr;
}

}  // namespace popnetcod::ndn
