#include "measure/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "measure/warnings.hpp"
#include "text/words.hpp"

namespace popnetcod::measure {

using scenario::Role;

/// Sums and means over a run's nodes. They go in the order of ids, so the rounding is the same for any threads and
/// ranks.
struct Totals {
  enum class Tier : std::uint8_t { any, edge, core };

  /// Of a counter of the node, its client or its links; over all nodes, or those of one role.
  template <class Counter>
  [[nodiscard]] double sum(Counter counter, std::optional<Role> role = {}) const {
    double total = 0;
    for (const NodeRecord& node : record.end.nodes) {
      if (!role || plan.network.nodes[index(node.node)].role == role) total += read(node, counter);
    }
    return total;
  }

  template <class Counter>
  [[nodiscard]] double most(Counter counter) const {
    double largest = 0;
    for (const NodeRecord& node : record.end.nodes) largest = std::max(largest, read(node, counter));
    return largest;
  }

  /// A mean over the routers that received Interests.
  [[nodiscard]] double hit_rate(Tier tier, bool with_aggregated) const {
    double total = 0;
    std::size_t routers = 0;
    for (const NodeRecord& node : record.end.nodes) {
      const scenario::Network::Node& place = plan.network.nodes[index(node.node)];
      if (place.role != Role::router || node.counters.interests == 0 ||
          (tier != Tier::any && place.is_edge != (tier == Tier::edge)))
        continue;
      total += with_aggregated ? node.counters.hit_rate() : share(node.counters.store_hits, node.counters.interests);
      ++routers;
    }
    return mean_of(total, routers);
  }

  template <class Value, class Part>
  static double read(const NodeRecord& node, Value Part::* counter) {
    const Value value = [&] {
      if constexpr (std::is_base_of_v<Part, NodeCounters>)
        return node.counters.*counter;
      else if constexpr (std::is_same_v<Part, workload::ClientTotals>)
        return node.client.*counter;
      else if constexpr (std::is_same_v<Part, net::LinkCounters>)
        return node.links.*counter;
      else
        return node.*counter;
    }();
    if constexpr (std::is_same_v<Value, Duration>)
      return to_seconds(value);
    else
      return static_cast<double>(value);
  }

  const plan::Plan& plan;
  const Record& record;
  double seconds = to_seconds(record.end.time.time_since_epoch());
};

namespace {

using enum Metric::Kind;
using enum Totals::Tier;
using T = const Totals&;
using Node = NodeCounters;
using Client = workload::ClientTotals;
using Links = net::LinkCounters;

constexpr double real(std::uint64_t value) { return static_cast<double>(value); }

template <auto counter, Role... role>
double total(T t) {
  return t.sum(counter, role...);
}
template <auto part, auto whole>
double mean(T t) {
  return mean_of(t.sum(part, Role::client), t.sum(whole, Role::client));
}
template <Totals::Tier tier, bool with_aggregated>
double hits(T t) {
  return t.hit_rate(tier, with_aggregated);
}

constexpr auto all_metrics = std::to_array<Metric>({
    {"hit_rate", "Hit rate", "%", fraction, hits<any, true>},
    {"store_hit_rate", "Store hit rate", "%", fraction, hits<any, false>},
    {"aggregation_rate", "Aggregation rate", "%", fraction,
     [](T t) { return std::max(hits<any, true>(t) - hits<any, false>(t), 0.0); }},
    {"edge_hit_rate", "Edge hit rate", "%", fraction, hits<edge, true>},
    {"core_hit_rate", "Core hit rate", "%", fraction, hits<core, true>},
    {"edge_store_hit_rate", "Edge store hit rate", "%", fraction, hits<edge, false>},
    {"core_store_hit_rate", "Core store hit rate", "%", fraction, hits<core, false>},
    {"goodput_mbps", "Goodput", "Mbit/s", quantity,
     [](T t) { return mean<&Client::goodput_sum, &Client::goodputs>(t) / 1e6; }},
    {"source_load_reduction", "Source load reduction", "%", fraction,
     [](T t) { return 1 - mean_of(t.sum(&Node::interests, Role::source), t.sum(&Node::data, Role::client)); }},
    {"non_innovative_share", "Non-innovative packets", "%", fraction, mean<&Node::non_innovative, &Node::data>},
    {"startup_delay_seconds", "Start-up delay", "s", quantity, mean<&Client::startup_delay, &Client::playing>},
    {"stall_seconds", "Stall time per client", "s", quantity,
     [](T t) { return share(t.sum(&Client::stall), t.sum(&Client::players)); }},
    {"quality_switches", "Quality switches per client", "", quantity,
     [](T t) { return share(t.sum(&Client::switches), t.sum(&Client::players)); }},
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
    {"link_load_mean", "Mean link load", "%", fraction,
     [](T t) {
       return share(mean_of(t.sum(&NodeRecord::downstream_busy), t.plan.network.data_links_until(t.record.end.time)),
                    t.seconds);
     }},
    {"link_load_max", "Highest link load", "%", fraction,
     [](T t) { return std::min(1.0, share(t.most(&NodeRecord::busiest_link), t.seconds)); }},
    {"simulated_seconds", "Simulated time", "s", quantity, [](T t) { return t.seconds; }},
    {"router_interests", "Interests at routers", "", count, total<&Node::interests, Role::router>},
    {"store_hits", "Store hits", "", count, total<&Node::store_hits>},
    {"aggregated_interests", "Aggregated Interests", "", count, total<&Node::aggregated>},
    {"stored_packets", "Packets stored", "", count, total<&Node::stored>},
    {"evicted_packets", "Packets evicted", "", count, total<&Node::evicted>},
    {"no_room_packets", "Packets unstored for lack of room", "", count, total<&Node::no_victim>},
    {"source_data_packets", "Data sent by sources", "", count, total<&Node::interests, Role::source>},
    {"client_data_packets", "Data received by clients", "", count, total<&Node::data, Role::client>},
    {"segments_completed", "Segments completed", "", count, total<&Client::completed>},
    {"segments_wanted", "Segments wanted", "", count, total<&Client::wanted>},
    {"verified_generations", "Generations verified", "", count,
     [](T t) { return real(t.record.verified_generations); }},
    {"transmissions", "Transmissions", "", count, total<&Links::sent>},
    {"deliveries", "Deliveries", "", count,
     [](T t) { return real(t.record.delivered) - t.sum(&NodeRecord::inner_deliveries); }},
    {"queue_drops", "Packets dropped at queues", "", count, total<&Links::overflowed>},
    {"link_losses", "Packets lost on links", "", count, total<&Links::lost>},
    {"packets_in_flight", "Packets on their way at the end", "", count, total<&Links::cut_off>},
    {"timeouts", "Time-outs", "", count, total<&Node::timeouts>},
    {"open_interests", "Interests open at the end", "", count, total<&NodeRecord::open_interests>},
    {"request_hit_ratio", "Request hit ratio", "%", fraction, mean<&Client::hits, &Client::completed>},
    {"requests_started", "Requests started", "", count, total<&Client::started>},
    {"requests_failed", "Requests failed", "", count, total<&Client::failed>},
    {"nacks", "Nacks at clients", "", count, total<&Node::nacks, Role::client>},
    {"pit_peak", "Most Interests pending in a router", "", count, [](T t) { return t.most(&Node::pit_peak); }},
    {"throughput_mbps", "Throughput", "Mbit/s", quantity,
     [](T t) { return mean<&Client::throughput, &Client::has_asked>(t) / 1e6; }},
    {"marks", "Packets marked at queues", "", count, total<&Links::marked>},
    {"download_time_mean_ms", "Mean download time", "ms", quantity,
     [](T t) { return t.record.tally.download_time.mean() / 1e6; }},
    {"download_time_p95_ms", "95th percentile of download time", "ms", quantity,
     [](T t) { return t.record.tally.download_time.percentile(95) / 1e6; }},
    {"repairs", "Losses found by repair", "", count, total<&Node::repairs>},
    {"client_interests", "Interests sent by clients", "", count, total<&Node::asked>},
    {"queue_delay_mean_ms", "Mean wait in a queue", "ms", quantity,
     [](T t) { return mean_of(t.sum(&Links::waited), t.sum(&Links::sent) - t.sum(&Links::overflowed)) / 1e6; }},
    {"byte_hit_ratio", "Byte hit ratio", "%", fraction, mean<&Client::hit_bytes, &Client::bytes>},
    {"threads", "Threads", "", cost, [](T t) { return real(t.record.threads); }},
    {"ranks", "Ranks", "", cost, [](T t) { return real(t.record.ranks); }},
    {"wall_seconds", "Wall time", "s", cost, [](T t) { return t.record.wall_seconds; }},
    {"peak_memory_mb", "Peak memory", "MB", cost, [](T t) { return real(t.record.peak_memory) / 1e6; }},
});

/// The others need packets, or the time that they take.
bool is_known_of_requests(std::string_view key) {
  const auto starts = text::words(
      "hit_rate store_hit edge_ core_ request byte_hit_ratio source_ delay_ hops_ simulated_seconds router_interests "
      "stored_packets evicted_packets no_room_packets client_data_packets segments_ threads ranks wall_seconds "
      "peak_memory_mb");
  return std::ranges::any_of(starts, [&](std::string_view start) { return key.starts_with(start); });
}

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
  const Totals totals{plan, record};
  Results results{.digest = fmt::format("{:016x}", record.digest), .backend = record.backend, .notes = plan.notes};
  const auto is_known = [&](std::string_view key) {
    return !plan.settings.serves_requests() || is_known_of_requests(key);
  };
  for (const Metric& metric : all_metrics) {
    if (is_known(metric.key)) results.metrics.emplace_back(metric.key, metric.compute(totals));
  }
  for (std::size_t i = 0; const plan::ClientClass& group : plan.demand.classes()) {
    const workload::Tally::Demand& own = record.tally.by_demand[i++];
    if (group.name.empty()) continue;
    for (const auto& [key, value] : {std::pair{"requests_started", real(own.started)},
                                     {"segments_completed", real(own.completed)},
                                     {"delay_mean_ms", mean_of(own.delay.value(), own.answers) / 1e6},
                                     {"throughput_mbps", mean_of(own.throughput.value(), own.clients) /
                                                             workload::Tally::Demand::parts_of_a_bit / 1e6}}) {
      if (is_known(key)) results.metrics.emplace_back(fmt::format("{}{}.{}", demand_prefix, group.name, key), value);
    }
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
