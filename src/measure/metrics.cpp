#include "measure/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "measure/warnings.hpp"

namespace popnetcod::measure {

struct Mean {
  double sum = 0;
  std::size_t count = 0;

  void add(double value) {
    sum += value;
    ++count;
  }
  [[nodiscard]] double value() const { return mean_of(sum, count); }
};

/// Nodes are added in the order of their ids, so the rounding is the same for any threads and ranks.
struct Totals {
  Totals(const plan::Plan& plan, const Record& run)
      : record(run), seconds(to_seconds(run.end.time.time_since_epoch())) {
    link_busy.count = plan.network.data_links_until(run.end.time);
    for (const NodeRecord& node : record.end.nodes) {
      const scenario::Network::Node& place = plan.network.nodes[index(node.node)];
      if (place.role == scenario::Role::router) add_router(node.counters, place.is_edge);
      if (place.role == scenario::Role::client) add_client(node);
      if (place.role == scenario::Role::source) source_data += node.counters.interests;
      timeouts += node.counters.timeouts;
      sent += node.sent;
      overflowed += node.overflowed;
      lost += node.lost;
      cut_off += node.cut_off;
      open_interests += node.open_interests;
      link_busy.sum += to_seconds(node.downstream_busy);
      busiest_link = std::max(busiest_link, to_seconds(node.busiest_link));
    }
  }

  void add_router(const ndn::NodeCounters& router, bool is_edge) {
    routers.interests += router.interests;
    routers.store_hits += router.store_hits;
    routers.aggregated += router.aggregated;
    routers.stored += router.stored;
    routers.evicted += router.evicted;
    routers.no_victim += router.no_victim;
    routers.pit_peak = std::max(routers.pit_peak, router.pit_peak);
    if (router.interests == 0) return;
    hit.add(router.hit_rate());
    (is_edge ? edge_hit : core_hit).add(router.hit_rate());
    store_hit.add(share(router.store_hits, router.interests));
    (is_edge ? edge_store_hit : core_store_hit).add(share(router.store_hits, router.interests));
  }

  void add_client(const NodeRecord& node) {
    client_data += node.counters.data;
    non_innovative += node.counters.non_innovative;
    request_hits += node.client.hits;
    wanted += node.client.wanted;
    goodput.sum += node.client.goodput_sum;
    goodput.count += node.client.completed;
    if (node.client.throughput >= 0) throughput.add(node.client.throughput);
    started += node.client.started;
    failed += node.client.failed;
    nacks += node.counters.nacks;
    stall.sum += to_seconds(node.client.stall);
    stall.count += node.client.players;
    switches.sum += static_cast<double>(node.client.switches);
    switches.count += node.client.players;
    startup.sum += to_seconds(node.client.startup_delay);
    startup.count += node.client.playing;
  }

  const Record& record;
  double seconds;
  ndn::NodeCounters routers;
  Mean hit, store_hit, edge_hit, core_hit, edge_store_hit, core_store_hit, goodput, throughput, stall, switches,
      startup, link_busy;
  std::uint64_t source_data = 0, client_data = 0, non_innovative = 0, wanted = 0, request_hits = 0, timeouts = 0;
  std::uint64_t sent = 0, overflowed = 0, lost = 0, cut_off = 0, open_interests = 0, started = 0, failed = 0, nacks = 0;
  double busiest_link = 0;
};

namespace {

using enum Metric::Kind;
using T = const Totals&;

constexpr double real(std::uint64_t value) { return static_cast<double>(value); }

constexpr auto all_metrics = std::to_array<Metric>({
    {"hit_rate", "Hit rate", "%", fraction, [](T t) { return t.hit.value(); }},
    {"store_hit_rate", "Store hit rate", "%", fraction, [](T t) { return t.store_hit.value(); }},
    {"aggregation_rate", "Aggregation rate", "%", fraction,
     [](T t) { return std::max(t.hit.value() - t.store_hit.value(), 0.0); }},
    {"edge_hit_rate", "Edge hit rate", "%", fraction, [](T t) { return t.edge_hit.value(); }},
    {"core_hit_rate", "Core hit rate", "%", fraction, [](T t) { return t.core_hit.value(); }},
    {"edge_store_hit_rate", "Edge store hit rate", "%", fraction, [](T t) { return t.edge_store_hit.value(); }},
    {"core_store_hit_rate", "Core store hit rate", "%", fraction, [](T t) { return t.core_store_hit.value(); }},
    {"goodput_mbps", "Goodput", "Mbit/s", quantity, [](T t) { return t.goodput.value() / 1e6; }},
    {"source_load_reduction", "Source load reduction", "%", fraction,
     [](T t) { return 1 - mean_of(t.source_data, t.client_data); }},
    {"non_innovative_share", "Non-innovative packets", "%", fraction,
     [](T t) { return mean_of(t.non_innovative, t.client_data); }},
    {"startup_delay_seconds", "Start-up delay", "s", quantity, [](T t) { return t.startup.value(); }},
    {"stall_seconds", "Stall time a client", "s", quantity, [](T t) { return share(t.stall.sum, t.stall.count); }},
    {"quality_switches", "Quality switches a client", "", quantity,
     [](T t) { return share(t.switches.sum, t.switches.count); }},
    {"delay_mean_ms", "Mean delay", "ms", quantity, [](T t) { return t.record.tally.delay.mean() / 1e6; }},
    {"delay_median_ms", "Median delay", "ms", quantity, [](T t) { return t.record.tally.delay.percentile(50) / 1e6; }},
    {"delay_p95_ms", "95th percentile of delay", "ms", quantity,
     [](T t) { return t.record.tally.delay.percentile(95) / 1e6; }},
    {"hops_mean", "Mean distance to the serving node", "hops", quantity,
     [](T t) { return t.record.tally.hops.mean(); }},
    {"hops_median", "Median distance to the serving node", "hops", quantity,
     [](T t) { return t.record.tally.hops.percentile(50); }},
    {"hops_p95", "95th percentile of distance", "hops", quantity,
     [](T t) { return t.record.tally.hops.percentile(95); }},
    {"link_load_mean", "Mean link load", "%", fraction, [](T t) { return share(t.link_busy.value(), t.seconds); }},
    {"link_load_max", "Highest link load", "%", fraction,
     [](T t) { return std::min(1.0, share(t.busiest_link, t.seconds)); }},
    {"simulated_seconds", "Simulated time", "s", quantity, [](T t) { return t.seconds; }},
    {"router_interests", "Interests at routers", "", count, [](T t) { return real(t.routers.interests); }},
    {"store_hits", "Store hits", "", count, [](T t) { return real(t.routers.store_hits); }},
    {"aggregated_interests", "Aggregated Interests", "", count, [](T t) { return real(t.routers.aggregated); }},
    {"stored_packets", "Packets stored", "", count, [](T t) { return real(t.routers.stored); }},
    {"evicted_packets", "Packets evicted", "", count, [](T t) { return real(t.routers.evicted); }},
    {"no_room_packets", "Packets unstored for lack of room", "", count, [](T t) { return real(t.routers.no_victim); }},
    {"source_data_packets", "Data sent by sources", "", count, [](T t) { return real(t.source_data); }},
    {"client_data_packets", "Data received by clients", "", count, [](T t) { return real(t.client_data); }},
    {"segments_completed", "Segments completed", "", count, [](T t) { return real(t.goodput.count); }},
    {"segments_wanted", "Segments wanted", "", count, [](T t) { return real(t.wanted); }},
    {"verified_generations", "Generations verified", "", count,
     [](T t) { return real(t.record.verified_generations); }},
    {"transmissions", "Transmissions", "", count, [](T t) { return real(t.sent); }},
    {"deliveries", "Deliveries", "", count, [](T t) { return real(t.record.delivered); }},
    {"queue_drops", "Packets dropped at queues", "", count, [](T t) { return real(t.overflowed); }},
    {"link_losses", "Packets lost on links", "", count, [](T t) { return real(t.lost); }},
    {"packets_in_flight", "Packets on their way at the end", "", count, [](T t) { return real(t.cut_off); }},
    {"timeouts", "Time-outs", "", count, [](T t) { return real(t.timeouts); }},
    {"open_interests", "Interests open at the end", "", count, [](T t) { return real(t.open_interests); }},
    {"request_hit_ratio", "Request hit ratio", "%", fraction,
     [](T t) { return mean_of(t.request_hits, t.goodput.count); }},
    {"requests_started", "Requests started", "", count, [](T t) { return real(t.started); }},
    {"requests_failed", "Requests failed", "", count, [](T t) { return real(t.failed); }},
    {"nacks", "Nacks at clients", "", count, [](T t) { return real(t.nacks); }},
    {"pit_peak", "Most Interests pending in a router", "", count, [](T t) { return real(t.routers.pit_peak); }},
    {"throughput_mbps", "Throughput", "Mbit/s", quantity, [](T t) { return t.throughput.value() / 1e6; }},
    {"threads", "Threads", "", cost, [](T t) { return real(t.record.threads); }},
    {"ranks", "Ranks", "", cost, [](T t) { return real(t.record.ranks); }},
    {"wall_seconds", "Wall time", "s", cost, [](T t) { return t.record.wall_seconds; }},
    {"peak_memory_mb", "Peak memory", "MB", cost, [](T t) { return real(t.record.peak_memory) / 1e6; }},
});

}  // namespace

std::span<const Metric> metrics() { return all_metrics; }

std::string_view demand_of(std::string_view key) {
  if (!key.starts_with(demand_prefix)) return {};
  return key.substr(demand_prefix.size(), key.rfind('.') - demand_prefix.size());
}

const Metric* find_metric(std::string_view key) {
  if (key.starts_with(demand_prefix)) key.remove_prefix(key.rfind('.') + 1);
  const auto* const found = std::ranges::find(all_metrics, key, &Metric::key);
  return found == all_metrics.end() ? nullptr : found;
}

Results summarise(const plan::Plan& plan, const Record& record) {
  const Totals totals(plan, record);
  Results results{.digest = fmt::format("{:016x}", record.digest), .backend = record.backend, .notes = plan.notes};
  for (const Metric& metric : all_metrics) results.metrics.emplace_back(metric.key, metric.compute(totals));
  for (std::size_t i = 0; const plan::ClientClass& group : plan.demand.classes()) {
    const workload::Tally::Demand& own = record.tally.by_demand[i++];
    if (group.name.empty()) continue;
    for (const auto& [key, value] : {std::pair{"requests_started", real(own.started)},
                                     {"segments_completed", real(own.completed)},
                                     {"delay_mean_ms", mean_of(own.delay.value(), own.answers) / 1e6},
                                     {"throughput_mbps", mean_of(own.throughput.value(), own.clients) /
                                                             workload::Tally::Demand::parts_of_a_bit / 1e6}})
      results.metrics.emplace_back(fmt::format("{}{}.{}", demand_prefix, group.name, key), value);
  }
  const std::vector<std::uint64_t>& segments = record.tally.by_representation;
  for (std::size_t i = 0; i < segments.size(); ++i)
    results.representation_share.emplace_back(
        plan.contents.ladder().representations[i].name,
        mean_of(segments[i], std::accumulate(segments.begin(), segments.end(), std::uint64_t{0})));
  add_warnings(plan, record, results);
  results.warnings.assign(results.notes.begin() + std::ssize(plan.notes), results.notes.end());
  return results;
}

}  // namespace popnetcod::measure
