#pragma once

#include <string_view>
#include <utility>
#include <vector>

namespace popnetcod::scenario {

struct Preset {
  std::string_view name;
  std::string_view summary;
  std::vector<std::pair<std::string_view, std::string_view>> changes;  ///< To the defaults.
};

inline std::vector<Preset> presets() {
  const auto one_download = [](std::string_view generator) -> decltype(Preset::changes) {
    return {{"topology.generator", generator}, {"link.rate", "5Mbps"},       {"policy", "lce-lru"},
            {"workload", "objects"},           {"object_packets", "10000"},  {"objects.count", "1"},
            {"objects.requests", "1"},         {"client.start_spread", "0s"}};
  };
  return {
      {"paper", "the paper's evaluation: 123 clients watch 5 videos through 45 routers", {}},
      {"zipf",
       "the same network with small stores, and skewed demand that repeats",
       {{"workload", "objects"},
        {"object_packets", "359"},
        {"objects.play_time", "2s"},
        {"cache_size", "2000"},
        {"popnetcod.tau", "10s"},
        {"protocol.sigma_reset", "1s"}}},
      {"butterfly", "two clients share one bottleneck; compare --coding on,off", one_download("butterfly")},
      {"relay", "the textbook butterfly, where only mixing reaches max-flow; compare --coding on,fan-out",
       one_download("relay")},
      {"single-cache",
       "one plain NDN cache under Zipf demand; compare eviction rules",
       {{"topology.generator", "line"},
        {"coding", "off"},
        {"policy", "lce-lru"},
        {"cache_size", "100"},
        {"workload", "objects"},
        {"object_packets", "1"},
        {"objects.requests", "100000"},
        {"objects.warm_up", "10000"}}},
      {"tree",
       "a binary tree of plain NDN caches; compare placement rules",
       {{"topology.generator", "tree"},
        {"tree.depth", "4"},
        {"coding", "off"},
        {"policy", "lce-lru"},
        {"cache_size", "50"},
        {"workload", "objects"},
        {"object_packets", "1"},
        {"objects.requests", "10000"},
        {"objects.warm_up", "2000"}}},
      {"ndnsim",
       "the defaults of ndnSIM and NFD, for a scenario file to start from",
       {{"coding", "off"},
        {"policy", "lce-lru"},
        {"cache_size", "100"},
        {"topology.routing", "per-source"},
        {"link.queue_discipline", "nfd-marks"},
        {"forwarding.strategy", "best-route"},
        {"forwarding.retry_after", "10ms"},
        {"forwarding.nacks", "true"},
        {"protocol.packet_size", "1024"},
        {"protocol.interest_lifetime", "2s"},
        {"client.timer", "ndnsim"}}},
  };
}

}  // namespace popnetcod::scenario
