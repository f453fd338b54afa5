#pragma once

#include <fmt/format.h>

#include "base/random.hpp"
#include "popnetcod/cache_policy.hpp"
#include "support/files.hpp"

namespace popnetcod::test {

/// Writes a small scenario with a network, contents, demands, strategies and events drawn from `trial`. Returns its
/// path.
inline std::string random_scenario(std::uint64_t trial, Scratch& scratch) {
  constexpr std::size_t routers = 7;
  Random random(trial, Purpose::topology);
  const auto pick = [&](const std::vector<std::string>& values) { return values[random.below(values.size())]; };
  std::vector<std::string> links;
  for (std::size_t router = 1; router < 2 * routers - 1; ++router)
    links.push_back(fmt::format("r{} r{}", (router + 1) / 2, random.below((router + 1) / 2)));
  for (const char* host : {"p1", "p2", "c1", "c2", "c2", "c3", "c3", "c4"})
    links.push_back(fmt::format("{} r{}", host, random.below(routers)));
  std::string edges;
  for (const std::string& link : links)
    edges += link + pick({" 3Mbps", " 50Mbps"}) + pick({" 0ms\n", " 1ms\n", " 30ms\n"});
  scratch.write("net.txt", edges);

  std::string toml = "events = [";
  for (std::size_t outages = random.below(4); outages > 0; --outages) {
    const std::string link = pick(links);
    const std::uint64_t start = random.below(600);
    toml += fmt::format("'{1}ms down {0}', '{2}ms up {0}', ", link, start, start + 1 + random.below(900));
    toml += "'300ms rate " + pick(links) + " 500kbps', ";
  }
  toml += fmt::format(
      "]\nseed = {}\ntopology.file = 'net.txt'\nprotocol.packet_size = 64\nprotocol.interest_lifetime = '400ms'\n",
      trial);
  const auto key = [&](const std::string& name, const std::vector<std::string>& values) {
    toml += name + " = '" + pick(values) + "'\n";
  };
  const std::string policy = pick({"lce-lru", "lce-nolimit", "no-cache", "popnetcod", "lookahead", "lcd-fifo",
                                   "probcache-sieve", "cl4m-lfu", "lce-s3fifo", "edge-arc", "prob-tinylfu", "wave",
                                   "progressive", "codingcache", "popcaching", "popnetcod-eager", "vip", "nccm"});
  key("policy", {policy});
  std::vector<std::string> strategies{"least-loaded", "best-route", "multicast", "random", "asf"};
  if (policy != "vip" && policy != "nccm") strategies.emplace_back("hash-routing");
  key("cache_size", {"1", "20", "30%"});
  key("coding", {"on", "off"});
  key("time_limit", {"auto", "auto", "auto", "700ms"});
  key("topology.routing", {"multipath", "shortest"});
  key("link.loss", {"0", "0", "0.03"});
  key("link.queue", {"8", "1000"});
  key("protocol.generation_size", {"2", "9"});
  key("forwarding.retry_after", {"0", "10ms"});
  key("forwarding.nacks", {"on", "off"});
  key("forwarding.pit_size", {"none", "none", "30"});
  key("forwarding.reroute_after", {"never", "0", "50ms"});
  key("forwarding.node_strategies", {"", "", "r[0-3]=multicast", "c*=random"});
  key("client.adaptive_window", {"on", "off"});
  for (const std::string content : {"content.a.", "content.b."}) {
    key(content + "sources", {"p1", "p2", "p*"});
    key(content + "spread", {"on", "off"});
    key(content + "count", {"3", "40"});
    key(content + "object_packets", {"1", "5", "13"});
    key(content + "freshness", {"0", "100ms"});
    key(content + "strategy", strategies);
  }
  for (const std::string demand : {"demand.x.", "demand.y.", "demand.z."}) {
    key(demand + "clients", {"c*", "c[12]", "c3"});
    key(demand + "content", {"a", "b"});
    key(demand + "arrivals", {"closed", "constant", "poisson"});
    key(demand + "order", {"popular", "sequential"});
    key(demand + "rate", {"20", "200"});
    key(demand + "requests", {"12"});
    key(demand + "retransmit", {"on", "off"});
  }
  return scratch.write("scenario.toml", toml);
}

}  // namespace popnetcod::test
