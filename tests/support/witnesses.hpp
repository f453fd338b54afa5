#pragma once

#include <set>
#include <string>
#include <vector>

namespace popnetcod::test {

/// Values of a key, of which one must change a random scenario's result unless the run says that the key has no effect.
struct Witness {
  std::string key;
  std::vector<std::string> values;
  /// It acts only if something happens, such as a full queue or a retry. So it need change only some scenario's result.
  bool is_dormant = false;
  std::vector<std::pair<std::string, std::string>> needs{};  ///< Other keys, for that.
};

inline std::vector<Witness> witnesses() {
  std::vector<Witness> all{
      {"policy", {"lce-nolimit", "no-cache"}},
      {"cache_size", {"0", "5000"}, true},
      {"coding", {"on", "off"}},
      {"protocol.repair", {"on", "off"}},
      {"client.redundancy", {"1"}, true},
      {"workload", {"objects", "trace"}},
      {"object_packets", {"3"}},
      {"time_limit", {"1ms"}},
      {"events", {"1ms down c1;9s up c1"}, true},
      {"cache.edge_policy", {"lce-nolimit", "no-cache"}},
      {"cache.core_policy", {"lce-nolimit"}, true},
      {"cache.edge_size", {"0"}, true},
      {"cache.core_size", {"0"}, true},
      {"cache.node_policies", {"r*=lce-nolimit", "r*=no-cache"}},
      {"cache.node_sizes", {"r*=0"}, true},
      {"cache.budget", {"0"}, true},
      {"cache.placement", {"edge"}, true},
      {"engine", {"requests", "packets"}},
      {"topology.generator", {"tree"}},
      {"topology.attached_clients", {"3"}},
      {"topology.routing", {"shortest"}, true},
      {"topology.routers", {"c4", "c*"}},
      {"topology.routes", {"r1 * r0 1"}, true},
      {"link.queue_discipline", {"drop-tail"}, true},
      {"links.l.metric", {"9"}, true, {{"links.l.from", "r1"}}},
      {"client.timer", {"ndnsim"}, true},
      {"pcon.step", {"1"}, true},
      {"link.core_rate", {"1Mbps"}},
      {"link.rate", {"1Mbps"}},
      {"link.delay", {"7ms"}},
      {"link.queue", {"1"}, true},
      {"link.loss", {"0.1"}},
      {"link.loss_burst", {"9"}, true},
      {"links.l.from", {"c1"}, true},
      {"links.l.to", {"r0"}, true},
      {"links.l.rate", {"1Mbps"}, true},
      {"links.l.delay", {"7ms"}, true},
      {"links.l.loss", {"0.1"}, true},
      {"links.l.queue", {"1"}, true},
      {"code.field", {"2", "256"}},
      {"code.density", {"0.1"}},
      {"code.systematic", {"on", "off"}},
      {"link.client_rate", {"1Mbps"}},
      {"link.client_rate_deviation", {"0"}},
      {"link.client_rate_floor", {"4Mbps"}},
      {"forwarding.strategy", {"multicast"}, true},
      {"forwarding.node_strategies", {"*=multicast"}, true},
      {"forwarding.retry_after", {"1ms"}, true},
      {"forwarding.pit", {"nfd"}, true},
      {"forwarding.nacks", {"on"}, true},
      {"forwarding.pit_size", {"2"}, true},
      {"forwarding.reroute_after", {"7ms"}, true},
      {"protocol.packet_size", {"100", "1000"}},
      {"protocol.generation_size", {"1", "3"}},
      {"protocol.interest_size", {"10"}},
      {"protocol.data_overhead", {"10"}},
      {"protocol.interest_lifetime", {"300ms"}, true},
      {"protocol.sigma_reset", {"200ms"}, true},
      {"client.window", {"1"}, true},
      {"client.control", {"aimd"}, true},
      {"client.adaptive_window", {"on"}, true},
      {"client.arrivals", {"poisson"}},
      {"client.start_spread", {"1s"}},
      {"client.buffer", {"40ms", "1h"}, true},
      {"video.count", {"1", "1000"}},
      {"video.zipf", {"10"}},
      {"video.segments", {"2"}},
      {"video.segment_duration", {"10ms"}},
      {"video.bitrates", {"only=20kbps"}},
      {"video.period", {"all"}},
      {"video.abr", {"bola"}, true},
      {"video.fixed_representation", {"1"}},
      {"objects.count", {"2"}},
      {"objects.zipf", {"10"}},
      {"objects.zipf_shift", {"1000"}},
      {"objects.requests", {"3"}},
      {"objects.warm_up", {"1"}},
      {"objects.play_time", {"20s"}},
      {"trace.id_column", {"time"}},
      {"trace.size_column", {"none"}},
      {"trace.client_column", {"id"}},
      {"trace.header", {"false"}},
      {"trace.time_column", {"size"}},
      {"trace.warm_up", {"3"}},
      {"trace.pace", {"timed", "in-order"}},
      {"trace.format", {"arc"}},
      {"trace.speed", {"2"}},
      {"content.a.sources", {"p1"}, true},
      {"content.a.kind", {"video"}, true},
      {"content.a.count", {"2"}},
      {"content.a.zipf", {"10"}},
      {"content.a.zipf_shift", {"1000"}},
      {"content.a.object_packets", {"2"}},
      {"content.a.spread", {"on"}, true},
      {"content.a.freshness", {"1ms"}, true},
      {"content.a.strategy", {"multicast"}, true},
      {"demand.x.clients", {"c4"}},
      {"demand.x.content", {"a", "b"}},
      {"demand.x.arrivals", {"closed", "poisson"}},
      {"demand.x.rate", {"50"}},
      {"demand.x.order", {"popular", "sequential"}},
      {"demand.x.start", {"10ms", "1s"}},  // A request that joins a fetch ends with it, whenever it starts.
      {"demand.x.start_spread", {"10ms"}},
      {"demand.x.stop", {"1ms"}, true},
      {"demand.x.abandon", {"on"}, true},
      {"demand.x.requests", {"1"}, true},
      {"demand.x.warm_up", {"1"}},
      {"demand.x.retransmit", {"off"}, true},
      {"asf.max_timeouts", {"100"}, true},
      {"prob.p", {"1"}, true, {{"policy", "prob-lru"}}},
      {"popnetcod.tau", {"1ms"}, true, {{"policy", "popnetcod"}}},
      {"popnetcod.signalling", {"off"}, true, {{"policy", "popnetcod"}}},
      {"popnetcod.count_arrival_face", {"on"}, true, {{"policy", "popnetcod"}}},
      {"popnetcod.ignore_surplus", {"on"}, true, {{"policy", "popnetcod"}}},
      {"vip.slot", {"1ms"}, true, {{"policy", "vip"}}},
      {"vip.window", {"1ms"}, true, {{"policy", "vip"}}},
      {"vip.read_rate", {"0"}, true, {{"policy", "vip"}}},
      {"wave.base", {"9"}, true, {{"policy", "wave"}}},
      {"progressive.base", {"9"}, true, {{"policy", "progressive"}}},
      {"popcaching.theta", {"1ms"}, true, {{"policy", "popcaching"}}},
      {"popcaching.window", {"1ms"}, true, {{"policy", "popcaching"}}},
      {"popcaching.phi", {"1"}, true, {{"policy", "popcaching"}}},
      {"popcaching.z1", {"1"}, true, {{"policy", "popcaching"}}},
      {"popcaching.z2", {"16"}, true, {{"policy", "popcaching"}}},
  };
  for (const char* key :
       {"layered.scale", "layered.core_routers", "layered.edge_routers", "layered.regions", "layered.clients",
        "layered.edge_uplinks", "layered.client_uplinks", "line.routers", "line.clients", "tree.depth", "tree.fanout"})
    all.push_back({key, {"4"}});
  for (const auto& [key, value] : {std::pair{"red.min_threshold", "3"},
                                   {"red.max_threshold", "2"},
                                   {"red.max_probability", "1"},
                                   {"red.weight", "1"},
                                   {"red.mean_packet_size", "1000000"},
                                   {"red.gentle", "on"},
                                   {"red.mark", "on"},
                                   {"codel.target", "1s"},
                                   {"codel.interval", "1s"},
                                   {"codel.mark", "on"}})
    all.push_back({key, {value}, true});
  return all;
}

/// Titles, the seed and the payload, which the other laws vary, and keys that name a file or its nodes.
inline std::set<std::string> keys_without_witness() {
  return {"name",
          "seed",
          "payload",
          "topology.file",
          "topology.sources",
          "topology.clients",
          "link.client_rate_traces",
          "video.ladder",
          "trace.file"};
}

}  // namespace popnetcod::test
