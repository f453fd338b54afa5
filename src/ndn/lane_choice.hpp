#pragma once

#include "base/prefetch.hpp"
#include "ndn/interest_table.hpp"

namespace popnetcod::ndn {

/// Which coded packet a client names next, in the protocol with lanes.
class LaneChoice {
 public:
  explicit LaneChoice(Duration interest_lifetime) : rest_(8 * interest_lifetime) {}

  /// For an Interest on a face that reaches these lanes. `again` is the Interest that the new one replaces, if any. It
  /// changes to the one whose id is asked for again.
  PacketId choose(Fetch::Progress& generation, std::span<const net::Lane> lanes, Sent*& again, Instant now);
  /// When an Interest leaves its window.
  void release(PacketId id) { --use_of(id.lane).outstanding; }
  /// A lane on which an id has timed out twice may be cut off, without the routes knowing. It rests for a while.
  void note_timeout(const Sent& sent, Instant now);
  void prefetch() const { prefetch_bytes(uses_.data()); }

 private:
  struct Use {
    net::Lane lane;
    std::uint32_t outstanding = 0;
    Instant rests_until{};
  };

  Use& use_of(net::Lane lane);

  Duration rest_;
  std::vector<Use> uses_;  ///< In the order of their lanes.
};

}  // namespace popnetcod::ndn
