#pragma once

#include <cmath>
#include <cstdint>

#include "base/portable_math.hpp"
#include "kernels/mix.hpp"

namespace popnetcod {

/// What a stream is for. Each purpose has its own, so that a policy's draws never shift the demand.
enum class Purpose : std::uint8_t { topology, arrivals, demand, forwarding, policy, loss, codec, spread, queue, slots };

/// A counter-based generator: a stream is a function of the seed, the purpose and the owner alone.
/// The distributions are our own, since the standard library's differ between vendors.
class Random {
 public:
  Random(std::uint64_t seed, Purpose purpose, std::uint64_t owner = 0)
      : key_(kernels::random_word(kernels::random_word(kernels::mix(seed), static_cast<std::uint64_t>(purpose)),
                                  owner)) {}

  std::uint64_t word() { return kernels::random_word(key_, counter_++); }

  /// Uniform on [0, bound), with a bias of at most bound / 2^64.
  std::uint64_t below(std::uint64_t bound) {
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(word()) * bound) >> 64U);
  }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(word() >> 11U) * 0x1p-53; }

  bool chance(double probability) { return uniform() < probability; }

  double exponential(double mean) { return -mean * portable_log(1 - uniform()); }

  /// Marsaglia's polar method.
  double normal(double mean, double deviation) {
    for (;;) {
      const double x = 2 * uniform() - 1;
      const double y = 2 * uniform() - 1;
      const double radius = x * x + y * y;
      if (radius > 0 && radius < 1) return mean + deviation * x * std::sqrt(-2 * portable_log(radius) / radius);
    }
  }

 private:
  std::uint64_t key_;
  std::uint64_t counter_ = 0;
};

}  // namespace popnetcod
