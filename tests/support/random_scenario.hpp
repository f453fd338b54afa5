#pragma once

#include <fmt/format.h>

#include <map>

#include "base/random.hpp"
#include "support/files.hpp"
#include "text/words.hpp"

namespace popnetcod::test {

/// A small scenario in which every feature is drawn from `trial`. A new feature joins it here.
class RandomScenario {
 public:
  static constexpr std::size_t routers = 7;

  struct Link {
    std::string a;
    std::string b;
    double megabits;
    double milliseconds;
  };

  RandomScenario(std::uint64_t trial, Scratch& scratch) : random_(trial, Purpose::topology), scratch_(scratch) {
    keys = {{"seed", std::to_string(trial)}, {"protocol.packet_size", "64"}, {"protocol.interest_lifetime", "400ms"}};
    draw_network();
    draw_stores();
    draw_forwarding();
    const std::string workload = pick({"tables", "tables", "tables", "tables", "video", "objects", "trace"});
    if (workload == "tables") draw_tables();
    if (workload == "video" || workload == "objects") draw_players(workload);
    if (workload == "trace") draw_trace();
    draw_congestion();
    if (random_.chance(0.35)) draw_loops();
  }

  /// Turns to the request engine, and takes out what that refuses. False for video, which leaves nothing.
  bool drop_packets() {
    for (const std::string_view start :
         text::words("events link.loss link.queue links.l.queue protocol.repair client.redundancy client.control "
                     "client.timer client.adaptive_window forwarding.pit_size forwarding.node_strategies"))
      std::erase_if(keys, [start](const auto& key) { return key.first.starts_with(start); });
    keys["engine"] = "requests";
    keys["coding"] = "off";
    if (keys["policy"] == "vip" || keys["policy"] == "nccm") keys["policy"] = "lce-random";
    if (keys.contains("cache_size") && random_.chance(0.3)) keys["cache_size"] = "900B";
    std::vector<std::string> strategies{"least-loaded", "fewest-pending", "best-route", "random"};
    if (!keys.contains("topology.routes"))
      strategies.insert(strategies.end(),
                        {"hash-routing", "hash-routing-asymmetric", "hash-routing-multicast", "nearest-replica"});
    for (auto& [key, value] : keys) value = key.ends_with(".strategy") ? pick(strategies) : value;
    return !keys.contains("video.count");
  }

  /// The path of its file.
  [[nodiscard]] std::string write() const {
    std::string toml;
    for (const auto& [key, value] : keys) toml += key + " = '" + value + "'\n";
    return scratch_.write("scenario.toml", toml);
  }

  std::vector<Link> links;
  std::map<std::string, std::string> keys;

 private:
  std::string pick(const std::vector<std::string>& values) { return values[random_.below(values.size())]; }
  void draw(const std::string& key, const std::vector<std::string>& values) { keys[key] = pick(values); }

  void draw_network() {
    const auto link = [&](const std::string& a, std::size_t router) {
      const std::string b = fmt::format("r{}", router);
      if (std::ranges::none_of(links, [&](const Link& other) { return other.a == a && other.b == b; }))
        links.push_back({a, b, std::stod(pick({"3", "50"})), std::stod(pick({"0", "1", "30"}))});
    };
    for (std::size_t end = 2; end < 2 * routers; ++end) link(fmt::format("r{}", end / 2), random_.below(end / 2));
    for (const char* host : {"p1", "p2", "c1", "c2", "c2", "c3", "c3", "c4"}) link(host, random_.below(routers));
    std::string edges;
    for (const Link& own : links)
      edges += fmt::format("{} {} {}Mbps {}ms\n", own.a, own.b, own.megabits, own.milliseconds);
    keys["topology.file"] = scratch_.write("net.txt", edges);

    const bool has_traces = random_.chance(0.1);
    if (has_traces) keys["link.client_rate_traces"] = scratch_.write("rates.txt", "0 3\n0.5 0.2\n1 2.5\n");
    for (std::size_t outages = random_.below(4); outages > 0; --outages) {
      const Link& failing = links[random_.below(links.size())];
      const Link& slowing = links[random_.below(has_traces ? routers - 1 : links.size())];
      const std::uint64_t start = random_.below(600);
      keys["events"] += fmt::format("{2}ms down {0} {1};{3}ms up {0} {1};300ms rate {4} {5} 500kbps;", failing.a,
                                    failing.b, start, start + 1 + random_.below(900), slowing.a, slowing.b);
    }
    draw("time_limit", {"auto", "auto", "auto", "700ms"});
    draw("topology.routing", {"multipath", "shortest"});
    draw("link.loss", {"0", "0", "0.03"});
    draw("link.loss_burst", {"independent", "3"});
    draw("link.queue", {"8", "1000"});
    const Link& lossy = links[random_.below(links.size())];
    if (random_.chance(0.15))
      keys["events"] += fmt::format("100ms loss {0} {1} 0.3;400ms loss {0} {1} 0;", lossy.a, lossy.b);
    if (random_.chance(0.15)) keys.insert({{"links.l.from", "c*"}, {"links.l.delay", "4ms"}, {"links.l.queue", "20"}});
  }

  void draw_stores() {
    draw("policy", {"lce-lru", "lce-nolimit", "no-cache", "popnetcod", "lookahead", "lcd-fifo", "probcache-sieve",
                    "cl4m-lfu", "lce-s3fifo", "edge-arc", "prob-tinylfu", "wave", "progressive", "codingcache",
                    "popcaching", "popnetcod-eager", "vip", "nccm"});
    if (random_.chance(0.2)) {
      draw("cache.budget", {"60", "100%"});
      draw("cache.placement", {"uniform", "degree", "betweenness"});
    } else {
      draw("cache_size", {"1", "20", "30%"});
    }
  }

  void draw_forwarding() {
    draw("coding", {"on", "off", "off", "fan-out", "lanes"});
    if (keys["policy"] != "vip" && keys["policy"] != "nccm" && keys["coding"] != "lanes")
      strategies_.emplace_back("hash-routing");
    draw("protocol.repair", {"on", "off"});
    if (keys["coding"] != "off") draw("client.redundancy", {"0", "0", "0.2", "auto"});
    draw("protocol.generation_size", {"2", "9"});
    draw("code.field", {"256", "256", "16", "4", "2"});
    draw("code.density", {"1", "1", "0.4"});
    draw("code.systematic", {"off", "off", "on"});
    draw("protocol.sigma_reset", {"0", "0", "1s"});
    draw("forwarding.strategy", strategies_);
    draw("forwarding.pit", {"auto", "counted", keys["coding"] == "off" ? "nfd" : "auto"});
    draw("forwarding.retry_after", {"0", "10ms"});
    draw("forwarding.nacks", {"on", "off"});
    draw("forwarding.pit_size", {"none", "none", "30"});
    draw("forwarding.reroute_after", {"never", "0", "50ms"});
    draw("forwarding.node_strategies", {"", "", "r[0-3]=multicast", "c*=random"});
    draw("asf.max_timeouts", {"1", "3"});
    draw("client.adaptive_window", {"on", "off"});
  }

  void draw_congestion() {
    draw("client.timer", {"auto", "auto", "lifetime", "adaptive", "ndnsim"});
    draw("client.control", {"fixed", "fixed", "fixed", "pcon-aimd", "pcon-cubic", "ndnsim-window"});
    draw("link.queue_discipline", {"drop-tail", "drop-tail", "drop-tail", "red", "codel", "nfd-marks"});
    if (keys["link.queue_discipline"] == "red") {
      keys.insert({{"red.min_threshold", "1"}, {"red.max_threshold", "4"}, {"red.weight", "0.2"}});
      draw("red.mark", {"on", "off"});
    } else if (keys["link.queue_discipline"] == "codel") {
      keys.insert({{"codel.target", "200us"}, {"codel.interval", "1ms"}});
      draw("codel.mark", {"on", "off"});
    }
  }

  void draw_loops() {
    if (keys["time_limit"] == "auto") keys["time_limit"] = "3000s";  // Ample, but a stall costs less.
    draw("topology.routing", {"per-source", "all", "multipath"});
    draw("topology.routers", {"auto", "", "", "c1,p1"});
    if (keys.contains("demand.z.clients") && random_.chance(0.2)) keys["demand.z.clients"] = "p2,c3";
    if (std::ranges::any_of(keys, [](const auto& key) { return key.second == "hash-routing"; })) return;
    if (keys["topology.routing"] != "multipath") return;
    for (const Link& link : links) {  // Every neighbour is a next hop of a router that has no source beside it.
      const bool is_beside_source =
          std::ranges::any_of(links, [&](const Link& other) { return other.a[0] == 'p' && other.b == "r2"; });
      if (!is_beside_source && link.a[0] == 'r' && (link.a == "r2" || link.b == "r2"))
        keys["topology.routes"] += fmt::format("r2 * {} {};", link.a == "r2" ? link.b : link.a, link.a == "r2" ? 1 : 2);
    }
  }

  void draw_tables() {
    for (const std::string content : {"content.a.", "content.b."}) {
      draw(content + "sources", {"p1", "p2", "p*"});
      draw(content + "spread", {"on", "off"});
      draw(content + "count", {"3", "40"});
      draw(content + "object_packets", {"1", "5", "13"});
      draw(content + "freshness", {"0", "100ms"});
      draw(content + "strategy", strategies_);
    }
    for (const std::string demand : {"demand.x.", "demand.y.", "demand.z."}) {
      draw(demand + "clients", {"c*", "c[12]", "c3"});
      draw(demand + "content", {"a", "b"});
      draw(demand + "arrivals", {"closed", "closed", "constant", "poisson", "uniform"});
      draw(demand + "order", {"popular", "sequential"});
      draw(demand + "rate", {"20", "200"});
      draw(demand + "requests", {"12"});
      draw(demand + "warm_up", {"0", "0", "2"});
      draw(demand + "start_spread", {"0", "50ms"});
      draw(demand + "retransmit", {"on", "off"});
      if (!random_.chance(0.2)) continue;
      draw(demand + "stop", {"250ms"});
      draw(demand + "abandon", {"on", "off"});
    }
  }

  void draw_players(const std::string& workload) {
    keys.insert({{"workload", workload}, {"client.start_spread", "200ms"}});
    if (workload == "video") {
      keys.insert({{"video.count", "2"},
                   {"video.segments", "5"},
                   {"video.segment_duration", "40ms"},
                   {"video.bitrates", "low=50kbps;middle=100kbps;high=300kbps"},
                   {"client.buffer", "100ms"}});
      return draw("video.abr", {"dashjs", "rate-buffer", "bola", "fixed"});
    }
    keys.insert({{"objects.count", "20"}, {"objects.requests", "15"}});
    draw("object_packets", {"1", "12"});
    draw("objects.warm_up", {"0", "3"});
  }

  void draw_trace() {
    std::string trace = "time,id,size\n";
    for (int row = 0; row < 50; ++row) {
      const std::uint64_t object = random_.below(1 + random_.below(15));
      trace += fmt::format("{},{},{}\n", row / 64.0, object, 64 * (1 + object % 4 * 3));
    }
    keys["trace.file"] = scratch_.write("trace.csv", trace);
    draw("trace.pace", {"clients", "in-order", "timed"});
    draw("trace.warm_up", {"0", "7"});
    if (keys["trace.pace"] == "clients") keys["client.start_spread"] = "200ms";
  }

  Random random_;
  Scratch& scratch_;
  std::vector<std::string> strategies_{"least-loaded", "fewest-pending", "best-route", "multicast", "random", "asf",
                                       "pcon"};
};

}  // namespace popnetcod::test
