#pragma once

#include <gmock/gmock.h>

#include "popnetcod/simulate.hpp"
#include "support/files.hpp"

namespace popnetcod::test {

using Keys = std::vector<std::pair<std::string, std::string>>;

inline Keys operator+(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline Results run(const Keys& keys, const RunOptions& options = {.threads = 1}, Scenario scenario = Scenario()) {
  for (const auto& [key, value] : keys) scenario.set(key, value);
  return simulate(scenario, options);
}

/// On the paper's scenario in small: 8 clients watch 2 videos of 3 short segments through 7 routers.
inline Results run_small(const Keys& keys, const RunOptions& options = {.threads = 1}) {
  return run(keys, options, Scenario(fixture("small.toml")));
}

/// A source, `routers` routers and one client in a row.
inline Keys chain(std::size_t routers) {
  return {{"topology.generator", "line"},
          {"line.routers", std::to_string(routers)},
          {"link.client_rate_deviation", "0"},
          {"client.start_spread", "0"},
          {"policy", "lce-lru"}};
}

inline Keys one_object(std::size_t packets, std::size_t requests) {
  return {{"workload", "objects"},
          {"objects.count", "1"},
          {"object_packets", std::to_string(packets)},
          {"objects.requests", std::to_string(requests)}};
}

inline auto has_note(const std::string& part) { return testing::Contains(testing::HasSubstr(part)); }

}  // namespace popnetcod::test
