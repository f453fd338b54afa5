#include "experiment/corrections.hpp"

#include <algorithm>

#include "experiment/outcome.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {
namespace {

using scenario::Settings;

/// Whether the name of some policy or strategy in use contains one of these words.
bool uses(const Settings& settings, std::string_view words) {
  std::string parts;
  for (const char* key : {"policy", "cache.edge_policy", "cache.core_policy", "cache.node_policies",
                          "forwarding.strategy", "forwarding.node_strategies"})
    parts += settings.get(key) + " ";
  for (const auto& [name, content] : settings.contents) parts += content.strategy.value_or("") + " ";
  return std::ranges::any_of(text::words(words),
                             [&](std::string_view word) { return parts.find(word) != std::string::npos; });
}

bool is_touched_in_1_1(const Settings& settings) {
  return uses(settings, "-lfu -sieve lcd- cl4m- probcache-") || settings.object_warm_up > 0 ||
         settings.routing == "shortest";
}

bool is_touched_in_1_2(const Settings& settings, const Results& results) {
  const bool overlaps = settings.demands.size() > 1 || std::ranges::any_of(settings.demands, [](const auto& demand) {
                          return demand.second.arrivals != "closed" || !demand.second.retransmit;
                        });
  const bool reads_files =
      !(settings.trace_file + settings.topology_file + settings.ladder_file + settings.client_rate_traces).empty();
  return overlaps || reads_files || !settings.events.empty() || uses(settings, "multicast asf s3fifo lookahead nccm") ||
         value_of(results, "timeouts") > 0 || value_of(results, "segments_completed") == 0;
}

}  // namespace

// A release is known by a metric that it added.
std::string_view next_release(const Results& results) {
  const auto lacks = [&](std::string_view key) {
    return std::ranges::count(results.metrics, key, &Results::Values::value_type::first) == 0;
  };
  if (lacks("request_hit_ratio")) return "1.1";
  return lacks("throughput_mbps") && lacks("byte_hit_ratio") ? "1.2" : "";
}

bool may_be_corrected(const Settings& settings, const Results& results) {
  const std::string_view next = next_release(results);
  return (next == "1.1" && is_touched_in_1_1(settings)) || (!next.empty() && is_touched_in_1_2(settings, results));
}

}  // namespace popnetcod::experiment
