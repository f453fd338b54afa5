#include "report/setting_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "text/words.hpp"

namespace popnetcod::report {
namespace {

struct KnownKey {
  std::string_view key;    ///< In a named table, * is the name.
  std::string_view words;  ///< There, {} is the name.
  std::string_view unit{};
};

constexpr auto keys_with_telling_values = std::to_array<KnownKey>({
    {"policy", "policy"},
    {"coding", "protocol"},
    {"engine", "engine"},
    {"workload", "workload"},
    {"topology.file", "network"},
    {"topology.generator", "network"},
    {"link.queue_discipline", "queue discipline"},
    {"forwarding.strategy", "forwarding strategy"},
    {"client.control", "congestion control"},
    {"video.abr", "adaptation rule"},
    {"video.ladder", "bitrate ladder"},
    {"trace.file", "trace"},
});

/// Keys that read well when spelled out, such as `tree.depth`, are not here.
constexpr auto other_known_keys = std::to_array<KnownKey>({
    {"cache_size", "store size", "packets"},
    {"object_packets", "object size", "packets"},
    {"cache.edge_policy", "edge policy"},
    {"cache.core_policy", "core policy"},
    {"cache.edge_size", "edge store size", "packets"},
    {"cache.core_size", "core store size", "packets"},
    {"cache.node_policies", "policies by router"},
    {"cache.node_sizes", "store sizes by router"},
    {"cache.budget", "size of all stores", "packets"},
    {"cache.placement", "sharing of the budget"},
    {"topology.sources", "sources"},
    {"topology.clients", "clients"},
    {"topology.attached_clients", "clients"},
    {"topology.routers", "routers"},
    {"topology.routing", "routing"},
    {"topology.routes", "routes"},
    {"layered.scale", "scale of the network"},
    {"layered.core_routers", "core routers"},
    {"layered.edge_routers", "edge routers"},
    {"layered.regions", "regions"},
    {"layered.clients", "clients"},
    {"layered.edge_uplinks", "uplinks of an edge router"},
    {"layered.client_uplinks", "uplinks of a client"},
    {"line.routers", "routers"},
    {"line.clients", "clients"},
    {"tree.fanout", "children of a router"},
    {"link.core_rate", "core link rate"},
    {"link.queue", "queue size", "packets"},
    {"link.loss", "loss", "%"},
    {"link.loss_burst", "mean loss burst", "packets"},
    {"link.client_rate", "client link rate"},
    {"link.client_rate_deviation", "deviation of client link rates"},
    {"link.client_rate_floor", "lowest client link rate"},
    {"link.client_rate_traces", "bandwidth traces"},
    {"forwarding.node_strategies", "strategies by node"},
    {"forwarding.retry_after", "retry suppression"},
    {"forwarding.pit", "PIT"},
    {"forwarding.nacks", "Nacks"},
    {"forwarding.pit_size", "PIT size", "Interests"},
    {"forwarding.reroute_after", "rerouting delay"},
    {"protocol.packet_size", "packet size", "bytes"},
    {"protocol.generation_size", "generation size", "packets"},
    {"protocol.interest_size", "Interest size", "bytes"},
    {"protocol.data_overhead", "Data overhead", "bytes"},
    {"protocol.interest_lifetime", "Interest lifetime"},
    {"protocol.sigma_reset", "time until σ is reset"},
    {"protocol.repair", "repair"},
    {"code.field", "field size"},
    {"code.density", "code density", "%"},
    {"code.systematic", "systematic code"},
    {"client.window", "window", "Interests"},
    {"client.timer", "retransmission timer"},
    {"client.adaptive_window", "adaptive window"},
    {"client.redundancy", "redundancy", "%"},
    {"client.start_spread", "spread of start times"},
    {"client.buffer", "playback buffer"},
    {"video.count", "videos"},
    {"video.zipf", "Zipf exponent"},
    {"video.segments", "video length", "segments"},
    {"video.segment_duration", "segment duration"},
    {"video.period", "period of the MPD"},
    {"video.fixed_representation", "representation"},
    {"objects.count", "catalogue size", "objects"},
    {"objects.zipf", "Zipf exponent"},
    {"objects.zipf_shift", "Mandelbrot shift"},
    {"objects.requests", "requests per client"},
    {"objects.warm_up", "warm-up per client", "requests"},
    {"objects.play_time", "playing time of an object"},
    {"trace.warm_up", "warm-up", "requests"},
    {"trace.speed", "speed-up of the trace"},
    {"popnetcod.tau", "PopNetCod's window τ"},
    {"popnetcod.signalling", "signalling"},
    {"popnetcod.count_arrival_face", "arrival face"},
    {"popnetcod.ignore_surplus", "ignoring surplus"},
    {"prob.p", "caching probability"},
    {"vip.read_rate", "VIP read rate", "objects/s"},
    {"popcaching.theta", "PopCaching's horizon θ"},
    {"popcaching.phi", "PopCaching's update interval φ", "requests"},
    {"asf.max_timeouts", "ASF's limit of time-outs"},
    {"red.min_threshold", "RED's lower threshold", "packets"},
    {"red.max_threshold", "RED's upper threshold", "packets"},
    {"red.max_probability", "RED's highest drop probability"},
    {"red.mean_packet_size", "RED's mean packet size", "bytes"},
    {"red.gentle", "gentle RED"},
    {"red.mark", "RED marking"},
    {"codel.mark", "CoDel marking"},
    {"content.*.count", "catalogue size of {}"},
    {"content.*.zipf", "Zipf exponent of {}"},
    {"content.*.zipf_shift", "Mandelbrot shift of {}"},
    {"content.*.object_packets", "object size of {}", "packets"},
    {"demand.*.rate", "request rate of {}", "requests/s"},
    {"demand.*.start", "start time of {}"},
    {"demand.*.stop", "stop time of {}"},
    {"demand.*.requests", "requests per client of {}"},
    {"demand.*.warm_up", "warm-up of {}", "requests"},
    {"links.*.from", "near end of {} links"},
    {"links.*.to", "far end of {} links"},
    {"links.*.rate", "rate of {} links"},
    {"links.*.delay", "delay of {} links"},
    {"links.*.loss", "loss on {} links", "%"},
    {"links.*.metric", "routing metric of {} links"},
    {"links.*.queue", "queue size of {} links", "packets"},
});

std::string spelled_out(const std::string& part_of_key) {
  for (const char* name : {"ASF", "CoDel", "NCCM", "NFD", "PCON", "PopCaching", "PopNetCod", "RED", "VIP", "WAVE"}) {
    if (text::lower(name) == part_of_key) return name;
  }
  std::string words = part_of_key;
  std::ranges::replace(words, '_', ' ');
  return words;
}

}  // namespace

SettingName name_of_setting(const std::string& key) {
  if (const auto* const known = std::ranges::find(keys_with_telling_values, key, &KnownKey::key);
      known != keys_with_telling_values.end())
    return {std::string(known->words), "", true};
  std::vector<std::string> parts = text::split(key, '.');
  const std::string table_name = parts.size() == 3 ? std::exchange(parts[1], "*") : "";
  if (const auto* const known = std::ranges::find(other_known_keys, text::join(parts, "."), &KnownKey::key);
      known != other_known_keys.end())
    return {fmt::format(fmt::runtime(known->words), table_name), std::string(known->unit)};
  std::ranges::transform(parts, parts.begin(), spelled_out);
  SettingName name{table_name.empty() ? text::join(parts, " ") : parts[2] + " of " + table_name};
  // A key may end in its unit.
  for (const std::string_view unit : {"packets", "bytes"}) {
    if (!key.ends_with(fmt::format("_{}", unit)) || !table_name.empty()) continue;
    name.words.resize(name.words.size() - unit.size() - 1);
    name.unit = unit;
  }
  return name;
}

std::string name_of_value(const std::string& key, const std::string& value) {
  if (key == "coding" && (value == "true" || value == "false")) return value == "true" ? "NetCodNDN" : "plain NDN";
  if (key == "engine" && value.ends_with('s')) return value.substr(0, value.size() - 1) + " engine";
  if (value == "true" || value == "false") return value == "true" ? "on" : "off";
  if (value.empty()) return "none";
  return key.ends_with(".file") || key == "video.ladder" ? value.substr(value.rfind('/') + 1) : value;
}

}  // namespace popnetcod::report
