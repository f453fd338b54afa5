#pragma once

#include "popnetcod/part.hpp"

namespace popnetcod {

/// What a viewer's player knows from the start.
struct POPNETCOD_API Player {
  std::vector<double> bitrates;  ///< Of the representations, in bit/s, ascending.
  Duration segment_duration;
  Duration buffer_limit;
};

/// Chooses the representation of each of one viewer's segments.
class POPNETCOD_API AdaptationRule {
 public:
  virtual ~AdaptationRule() = default;

  /// The rate at which a segment has just come, counting the bytes on the wire of its useful packets.
  virtual void on_segment(double /*bits_per_second*/) {}
  /// A position in Player::bitrates. `buffer` is the playing time in hand.
  virtual std::size_t choose(Duration buffer) = 0;
};

using AdaptationRuleInfo = PartInfo<AdaptationRule, const Player>;

}  // namespace popnetcod
