#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "base/units.hpp"

namespace popnetcod::workload {

struct AdaptationSettings {
  std::span<const BitRate> ladder;  ///< Ascending.
  Duration segment_duration{};
  Duration buffer_limit{};
  std::size_t fixed_representation = 0;
};

/// Chooses the representation of each segment.
class Adaptation {
 public:
  virtual ~Adaptation() = default;

  /// The rate of the segment just fetched, counting the wire bytes of its innovative packets.
  virtual void on_segment(double /*bits_per_second*/) {}
  [[nodiscard]] virtual std::size_t choose(Duration buffer) const = 0;
};

/// `dashjs`, `rate-buffer`, `bola` or `fixed`.
std::unique_ptr<Adaptation> make_adaptation(std::string_view rule, const AdaptationSettings& settings);

}  // namespace popnetcod::workload
