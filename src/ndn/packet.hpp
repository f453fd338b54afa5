#pragma once

#include <algorithm>

#include "coding/handles.hpp"
#include "content/catalogue.hpp"

namespace popnetcod::ndn {

/// What all the Interests of one download for one name have in common.
enum class RequestId : std::uint32_t {};

/// The routers that a packet has passed: an Interest since the client, Data since the serving node. Of the built-in
/// policies only two read the stores' part, but the public interface promises it to every policy.
struct Trail {
  float capacity = 0;
  float highest_centrality = 0;
  std::uint16_t stores = 0;
  std::uint16_t routers = 0;  ///< With a store or not.

  [[nodiscard]] PathSummary summary() const { return {capacity, highest_centrality, stores}; }

  /// A router without a store is left out, or a rule such as LCD would leave its one copy where there is no room.
  void pass(float own_capacity, float centrality) {
    ++routers;
    capacity += own_capacity;
    if (own_capacity == 0) return;
    ++stores;
    highest_centrality = std::max(highest_centrality, centrality);
  }
};

/// An Interest, a Data packet or a Nack. Coefficients and payload stay in the coding back end.
struct Packet {
  kernels::Address vector = kernels::Address::none;
  double tag = 0;  ///< Policies' and strategies' own.
  union {
    coding::PayloadId payload = coding::PayloadId::none;  ///< On Data.
    RequestId request;                                    ///< On an Interest.
  };
  content::NameId name{};
  Trail trail{};
  std::uint16_t generation_size = 0;
  bool is_data : 1 = false;
  bool is_nack : 1 = false;
  bool cache_flag : 1 = false;  ///< CachingDown on an Interest, CachedUp on Data.
  bool served_by_store : 1 = false;
  bool is_hit : 1 = false;           ///< On Data that a store had before the request came.
  bool follows_timeout : 1 = false;  ///< On an Interest that its client sent again.
  bool is_copied : 1 = false;        ///< On an Interest that some node has sent on several faces.
  bool warm_up : 1 = false;          ///< On an Interest that the metrics leave out.
  bool is_marked : 1 = false;        ///< On Data, by a queue.

  [[nodiscard]] coding::CodedPacket coded() const { return {vector, payload}; }
};

static_assert(sizeof(Packet) <= 48, "with its time and place, a packet fits a cache line");

class PitRule;

/// The rules that every node of a network follows.
struct Protocol {
  std::size_t packet_size = 1250;
  std::size_t interest_size = 70;
  std::size_t data_overhead = 105;
  bool coded = true;
  Duration interest_lifetime = std::chrono::seconds(1);
  Duration sigma_reset{};  ///< 0 is never.
  Duration retry_after{};  ///< 0 is never.
  bool nacks = false;
  std::size_t pit_size = SIZE_MAX;
  const PitRule* pit_rule = nullptr;

  [[nodiscard]] std::size_t data_size(std::size_t generation_size) const {
    return packet_size + data_overhead + (coded ? generation_size : 0);
  }
};

}  // namespace popnetcod::ndn
