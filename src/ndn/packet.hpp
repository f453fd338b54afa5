#pragma once

#include "coding/handles.hpp"
#include "ndn/catalogue.hpp"

namespace popnetcod::ndn {

/// What all the Interests of one download for one name have in common.
enum class RequestId : std::uint32_t {};

/// An Interest or a Data packet. Coefficients and payload stay in the coding back end.
struct Packet {
  kernels::Address vector = kernels::Address::none;
  union {
    coding::PayloadId payload = coding::PayloadId::none;  ///< On Data.
    RequestId request;                                    ///< On an Interest.
  };
  NameId name{};
  // The PathSummary of the stores passed: on an Interest from the client, on Data from the serving node.
  float capacity = 0;
  float highest_centrality = 0;
  std::uint16_t stores = 0;
  std::uint16_t routers = 0;  ///< Passed, with a store or not.
  std::uint16_t generation_size = 0;
  bool is_data : 1 = false;
  bool cache_flag : 1 = false;  ///< CachingDown on an Interest, CachedUp on Data.
  bool served_by_store : 1 = false;
  bool is_hit : 1 = false;    ///< On Data that a store had before the request came.
  bool is_retry : 1 = false;  ///< On an Interest that follows a time-out.
  bool warm_up : 1 = false;   ///< On an Interest that the metrics leave out.

  [[nodiscard]] coding::CodedPacket coded() const { return {vector, payload}; }
  [[nodiscard]] PathSummary path() const { return {capacity, highest_centrality, stores}; }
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
