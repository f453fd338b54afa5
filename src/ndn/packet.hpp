#pragma once

#include "coding/handles.hpp"
#include "ndn/catalogue.hpp"

namespace popnetcod::ndn {

/// An Interest or a Data packet. Coefficients and payload stay in the coding back end.
struct Packet {
  kernels::Address vector = kernels::Address::none;
  coding::PayloadId payload = coding::PayloadId::none;
  NameId name{};
  // The PathSummary of the routers passed: on an Interest from the client, on Data from the serving node.
  float capacity = 0;
  float highest_centrality = 0;
  std::uint16_t routers = 0;
  std::uint16_t generation_size = 0;
  bool is_data = false;
  bool cache_flag = false;  ///< CachingDown on an Interest, CachedUp on Data.
  bool served_by_store = false;
  bool warm_up = false;  ///< On an Interest that the metrics leave out.

  [[nodiscard]] coding::CodedPacket coded() const { return {vector, payload}; }
  [[nodiscard]] PathSummary path() const { return {capacity, highest_centrality, routers}; }
};

/// The rules that every node of a network follows.
struct Protocol {
  std::size_t packet_size = 1250;
  std::size_t interest_size = 70;
  std::size_t data_overhead = 105;
  bool coded = true;
  Duration interest_lifetime = std::chrono::seconds(1);
  Duration sigma_reset{};  ///< 0 is never.

  [[nodiscard]] std::size_t data_size(std::size_t generation_size) const {
    return packet_size + data_overhead + (coded ? generation_size : 0);
  }
};

}  // namespace popnetcod::ndn
