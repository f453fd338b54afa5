#pragma once

#include "scenario/network.hpp"

namespace popnetcod::plan {

class Controller;

struct Store {
  const PolicyInfo* policy = nullptr;
  std::size_t capacity = 0;
  bool is_in_bytes = false;  ///< Only the request engine keeps that unit. Otherwise it is packets.
  float centrality = 0;
  Controller* controller = nullptr;
};

/// Each node's policy and capacity. A size in per cent is of `content_packets`.
std::vector<Store> choose_stores(const scenario::Network& network, const scenario::Settings& settings,
                                 std::uint64_t content_packets, std::vector<std::string>& notes);

}  // namespace popnetcod::plan
