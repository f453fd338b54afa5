#pragma once

#include <cstdint>

#include "cache/manager.hpp"

namespace popnetcod::ndn {

/// What happened at one node. The first three leave out a warm-up; at a client, all do.
struct NodeCounters : cache::StoreCounters {
  std::uint64_t interests = 0;  ///< Received. A source answers each.
  std::uint64_t store_hits = 0;
  std::uint64_t aggregated = 0;
  std::uint64_t data = 0;  ///< Received.
  std::uint64_t non_innovative = 0;
  std::uint64_t timeouts = 0;  ///< Interests sent that expired.
  /// Stored packets that a new request could not have, since σ still counted an earlier one on its face.
  std::uint64_t withheld = 0;

  std::uint64_t nacks = 0;       ///< Received.
  std::uint64_t refused = 0;     ///< Interests that met a full PIT, no route, or a strategy that dropped them.
  std::uint64_t duplicates = 0;  ///< Interests that were refused for their nonce.
  std::uint64_t pit_peak = 0;
  std::uint64_t asked = 0;    ///< Interests that a client sent, with retransmissions and copies.
  std::uint64_t repairs = 0;  ///< Interests sent that repair found lost.

  /// Aggregated Interests count as hits, as in the paper.
  [[nodiscard]] double hit_rate() const { return share(store_hits + aggregated, interests); }
};

/// What passed one face, in one direction.
struct FlowCounters {
  std::uint64_t interests = 0;
  std::uint64_t data = 0;
  std::uint64_t data_bytes = 0;
  std::uint64_t satisfied = 0;  ///< Of the Interests.
  std::uint64_t timed_out = 0;
  std::uint64_t nacks = 0;
};

struct FaceCounters {
  FlowCounters in;
  FlowCounters out;
};

}  // namespace popnetcod::ndn
