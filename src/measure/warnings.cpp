#include "measure/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plan/idle_paths.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::measure {
namespace {

template <class Value>
Value total_of(const Record& record, Value workload::ClientTotals::* count) {
  Value total{};
  for (const NodeRecord& node : record.end.nodes) total += node.client.*count;
  return total;
}

std::uint64_t total_of(const Record& record, std::uint64_t NodeCounters::* count) {
  std::uint64_t total = 0;
  for (const NodeRecord& node : record.end.nodes) total += node.counters.*count;
  return total;
}

/// Clients whose windows cannot fill an idle path, who got well under its rate, and who met little queueing.
std::vector<NodeId> bound_by_window(const plan::Plan& plan, const Record& record, const plan::ClientClass& group) {
  const content::Prefix& prefix = plan.directory.prefixes[group.content];
  if (group.is_open || !prefix.waypoints.empty() || prefix.catalogue->largest_object() <= plan.settings.window)
    return {};
  const std::vector<plan::IdlePath> paths = plan::idle_paths(plan, prefix.sources[0], plan::Way::quickest);
  const auto window_bits =
      static_cast<double>(8 * plan.settings.window * plan.protocol.data_size(plan.largest_generation));
  std::vector<NodeId> bound;
  std::ranges::copy_if(group.clients, std::back_inserter(bound), [&](NodeId node) {
    const workload::ClientTotals& client = record.end.nodes[index(node)].client;
    if (client.completed == 0 || client.adapts || plan.network.nodes[index(node)].is_hidden) return false;
    double capacity = 0;
    double allowed = 0;
    double longest_trip = 0;
    for (const net::Hop hop : plan.network.routes.at_start(prefix.sources[0]).of(node)) {
      if (hop.by_cost > 0 && !prefix.strategy->spills_over) continue;
      const plan::IdlePath path = plan::through(plan, plan.network.nodes[index(node)].faces[index(hop.face)], paths);
      capacity += path.bits_per_second;
      allowed += std::min(path.bits_per_second, window_bits / path.seconds);
      longest_trip = std::max(longest_trip, path.seconds);
    }
    const double got = 8 * share(client.wire_bytes, to_seconds(client.download_time));
    return std::max(allowed, got) < 0.8 * capacity && share(client.delay_seconds, client.answers) < 1.5 * longest_trip;
  });
  return bound;
}

void warn_of_window(const plan::Plan& plan, const Record& record, Results& results) {
  std::set<NodeId> bound;
  std::set<NodeId> clients;
  for (const plan::ClientClass& group : plan.demand.classes()) {
    std::ranges::copy(bound_by_window(plan, record, group), std::inserter(bound, bound.end()));
    clients.insert(group.clients.begin(), group.clients.end());
  }
  if (10 * bound.size() <= clients.size()) return;
  results.notes.push_back(
      fmt::format("the window of {} Interests, not the network, bounds the goodput of {} of {} clients; try "
                  "--control aimd, or a larger client.window",
                  plan.settings.window, bound.size(), clients.size()));
}

void warn_of_unfinished(const plan::Plan& plan, const Record& record, Results& results) {
  const double wanted = results["segments_wanted"];
  if (const double left = wanted - results["segments_completed"] - results["requests_failed"] -
                          static_cast<double>(total_of(record, &workload::ClientTotals::abandoned));
      left > 0 && !plan.demand.lasts_until_limit()) {
    Instant limit{};
    for (const NodeRecord& node : record.end.nodes) limit = std::max(limit, node.client.busy_until);
    const bool is_early = limit > Instant{} && limit < record.end.time;
    results.notes.push_back(
        fmt::format("{} time limit of {:.6g} s with {} of {} {} left; --set time_limit=TIME changes this",
                    is_early ? "a class of demand stopped at its own" : "stopped at the",
                    to_seconds((is_early ? limit : record.end.time).time_since_epoch()), left, wanted,
                    plan.contents.bitrates().empty() ? "requests" : "segments"));
    if (plan.settings.can_loop() && total_of(record, &NodeCounters::timeouts) > 0)
      results.notes.emplace_back(
          "on routes with loops, Interests can wait for each other or meet the same dead end at every retry; try "
          "topology.routing=multipath, without topology.routes");
  }
}

void warn_of_no_measure(const plan::Plan& plan, Results& results) {
  const auto warms_up = [](const plan::ClientClass& group) { return group.values.warm_up > 0; };
  if (results["segments_wanted"] == 0 &&
      (plan.settings.trace_warm_up > 0 || std::ranges::any_of(plan.demand.classes(), warms_up)))
    results.notes.emplace_back("the run ended within its warm-up, so no request was measured");
}

void warn_of_requests(const plan::Plan& plan, Results& results) {
  const bool has_room = std::ranges::any_of(plan.stores, [](const plan::Store& store) { return store.capacity > 0; });
  if (has_room && results["stored_packets"] == 0 && results["segments_completed"] > 0)
    results.notes.emplace_back("no router stored anything: no object fits a store, or the policy took none");
  if (const auto failed = static_cast<std::uint64_t>(results["requests_failed"]); failed > 0)
    results.notes.push_back(fmt::format(
        "{} ran into a loop or a dead end, or a strategy dropped them; the request engine does not ask again",
        text::counted(failed, "request")));
}

void warn_of_overload(const Record& record, Results& results) {
  const bool drops = results["queue_drops"] + results["link_losses"] > 0 || results["transmissions"] == 0;
  if (drops && results["client_data_packets"] == 0 && results["timeouts"] > 0)
    results.notes.emplace_back("no Data reached any client: a link, a queue or a strategy drops the packets");
  if (const std::uint64_t shed = total_of(record, &workload::ClientTotals::shed); shed > 0)
    results.notes.push_back(
        fmt::format("the demand overloads the network: {} failed without being sent, since their clients had the most "
                    "Interests open that memory allows",
                    text::counted(shed, "request")));
}

void warn_of_events(const plan::Plan& plan, const Record& record, Results& results) {
  const Instant end = record.end.time;
  const bool is_stuck = std::ranges::any_of(record.end.nodes, [&](const NodeRecord& node) {
    return node.client.busy_until > Instant{} && node.counters.timeouts > 0;
  });
  const bool is_down = std::ranges::any_of(plan.network.links, [&](const scenario::Network::Link& link) {
    return link.model.schedule && link.model.schedule->is_down(end);
  });
  if (is_stuck && is_down && !plan.settings.reroute_after)
    results.notes.emplace_back(
        "requests were still open at the end, while a link was down; a router takes a retry for new once its entry has "
        "expired, and may send it the same way for ever; --set forwarding.reroute_after=TIME lets routes follow a "
        "failure");
  if (is_stuck && is_down && !plan.settings.routes.empty())
    results.notes.emplace_back(
        "requests were still open at the end, while a link was down; the next hops of topology.routes never change");
  if (plan.network.routes.epochs.back().from > end)
    results.notes.emplace_back(
        "the run ended before its last change of routes, whose faces are there from the start and can shift the "
        "results a little; take the event out, or give a time_limit before it");
  const auto late = std::ranges::count_if(plan.settings.events, [&](const scenario::LinkEvent& event) {
    return Instant(event.time) > end && (!plan.settings.time_limit || event.time < *plan.settings.time_limit);
  });
  if (late > 0)
    results.notes.push_back(fmt::format("the run ended at {:.6g} s, with {} still to come",
                                        to_seconds(end.time_since_epoch()),
                                        text::counted(static_cast<std::size_t>(late), "event")));
}

/// Over all nodes.
double useless_share(const Record& record) {
  return share(total_of(record, &NodeCounters::non_innovative), total_of(record, &NodeCounters::data));
}

bool has_wasteful_code(const plan::Plan& plan, const Record& record) {
  return plan.largest_generation > 1 && (plan.protocol.code.density < 1 || plan.protocol.code.is_systematic) &&
         useless_share(record) > 0.2;
}

void warn_of_code(const plan::Plan& plan, const Record& record, Results& results) {
  if (!has_wasteful_code(plan, record)) return;
  results.notes.push_back(
      fmt::format("{:.0f} % of the Data that routers and clients received was useless; {}", 100 * useless_share(record),
                  plan.protocol.code.density < 1
                      ? "code.density may be too low for the size of a generation"
                      : "with code.systematic, several sources send the same uncoded packets, except with lanes"));
}

bool has_lost_nothing(const Record& record, const Results& results) {
  return results["queue_drops"] + results["link_losses"] == 0 && total_of(record, &NodeCounters::refused) == 0;
}

void warn_of_lifetime(const plan::Plan& plan, const Record& record, double round_trip, Results& results) {
  // Without losses or loops every time-out is a late answer. With them, only the answers that do arrive show it.
  const bool is_lossless = has_lost_nothing(record, results) && !plan.settings.can_loop();
  std::uint64_t late = 0;
  for (const NodeRecord& node : record.end.nodes) {
    if (node.client.adapts || plan.settings.timer == "adaptive" || plan.settings.timer == "ndnsim") continue;
    late += is_lossless && node.client.wanted > 0 ? node.counters.timeouts
                                                  : std::min(node.client.surplus, node.counters.timeouts);
  }
  const bool is_far = round_trip >= to_seconds(plan.protocol.interest_lifetime);
  // Repair that waits out a burst, and a router that waits for a useful packet, are late without any queue.
  if ((plan.settings.loss_burst && plan.protocol.repairs && !is_lossless) || has_wasteful_code(plan, record)) late = 0;
  if (!is_far && (share(late, results["client_data_packets"]) < 0.01)) {
    if (is_lossless && plan.protocol.has_lanes && share(results["timeouts"], results["client_data_packets"]) > 0.05)
      results.notes.emplace_back(
          "many Interests expired in queues though nothing was lost; with lanes, a strategy that sends copies fetches "
          "each packet several times, and no window holds the copies back");
    return;
  }
  results.notes.push_back(fmt::format(
      "the round trip {} exceeds the Interest lifetime of {}, so clients ask again for packets on their way, which "
      "inflates hit_rate and source_load_reduction but not request_hit_ratio, and flatters the goodput and delay of a "
      "repeated request; --set protocol.interest_lifetime=TIME "
      "changes this",
      is_far ? fmt::format("of up to {:.0f} ms", 1000 * round_trip) : "through the queues often",
      text::format_duration(plan.protocol.interest_lifetime)));
}

void warn_of_losses(const plan::Plan& plan, const Record& record, Results& results) {
  const double drops = results["queue_drops"];
  const double losses = results["link_losses"];
  if (plan.protocol.repairs) {
    if (drops > losses && share(results["repairs"], results["client_data_packets"]) > 0.01)
      results.notes.push_back(fmt::format(
          "most repairs follow drops at full queues ({:.0f}, against {:.0f} losses on links); repair is no congestion "
          "control, and adds to the load; try --control aimd, less demand, or a longer link.queue",
          drops, losses));
    if (plan.settings.loss_burst && losses > 0 && share(results["timeouts"], results["repairs"]) > 0.25)
      results.notes.emplace_back(
          "many Interests timed out in spite of repair: a burst of losses ends only as packets are sent, and repair's "
          "probes grow rarer while it lasts; a shorter protocol.interest_lifetime ends such a silence sooner");
    return;
  }
  // A window stalls as a whole, and open demand waits packet by packet.
  using workload::ClientTotals;
  const auto seconds = [&](Duration ClientTotals::* time) { return to_seconds(total_of(record, time)); };
  const double wasted =
      std::max(share(seconds(&ClientTotals::silent_until_timeout), seconds(&ClientTotals::open_time)),
               share(seconds(&ClientTotals::timed_out), total_of(record, &ClientTotals::delay_seconds)));
  const bool can_lose = std::ranges::any_of(plan.network.links, [](const auto& link) { return link.model.can_lose(); });
  if (drops + (can_lose ? losses : 0) > 0 && wasted > 0.25)
    results.notes.push_back(fmt::format(
        "clients spent {:.0f} % of their wait for packets on Interests that then timed out; --set protocol.repair=true "
        "finds a loss within a link's round trip{}",
        std::min(100 * wasted, 100.0),
        plan.settings.timer == "ndnsim" ? ", and client.timer=adaptive backs off less than ndnSIM's" : ""));
}

void warn_of_refusals(const plan::Plan& plan, const Record& record, Results& results) {
  const std::uint64_t refused = total_of(record, &NodeCounters::refused);
  if (share(refused, results["router_interests"]) < 0.01) return;
  const bool is_full = results["pit_peak"] >= static_cast<double>(plan.protocol.pit_size);
  results.notes.push_back(fmt::format(
      "routers refused {}, {}; a client sends those again only at their time-out{}", text::counted(refused, "Interest"),
      is_full ? "and some PIT was full at forwarding.pit_size" : "for want of a route or by their strategy's choice",
      plan.protocol.repairs ? ", with repair too" : ""));
}

void warn_of_loops(const plan::Plan& plan, const Record& record, Results& results) {
  if (!plan.settings.can_loop()) return;
  const std::string advice =
      "--strategy best-route keeps to the shortest ways, and with topology.routing = multipath and no routes by hand "
      "there are no loops";
  const std::uint64_t duplicates = total_of(record, &NodeCounters::duplicates);
  const double unanswered =
      results["timeouts"] - static_cast<double>(total_of(record, &workload::ClientTotals::surplus));
  if (duplicates > 0 && share(results["nacks"], results["client_interests"]) >= 0.01) {
    results.notes.push_back(fmt::format(
        "{} came round a loop or by a second path, and were refused for their nonce; a client whose Interest gets only "
        "Nacks waits for its time-out; {}",
        text::counted(duplicates, "Interest"), advice));
  } else if (has_lost_nothing(record, results) && share(unanswered, results["client_interests"]) >= 0.01) {
    results.notes.push_back(
        "many Interests timed out though nothing was lost; on routes with loops, routers can each wait for the other's "
        "Interest; " +
        advice);
  }
}

void warn_of_fan_out(const plan::Plan& plan, const Record& record, Results& results) {
  if (plan.settings.coding != scenario::Coding::fan_out || plan.largest_generation == 1) return;
  std::uint64_t received = 0;
  std::uint64_t kept = 0;
  for (const NodeId router : plan.network.select(scenario::Role::router)) {
    const NodeCounters& counters = record.end.nodes[index(router)].counters;
    received += counters.data - counters.non_innovative;
    kept += plan.stores[index(router)].capacity >= plan.largest_generation ? counters.stored : 0;
  }
  if (2 * kept < received)
    results.notes.push_back(
        fmt::format("fan-out needs routers that keep what they fetch, but only {:.0f} % of their packets went into a "
                    "store that can hold "
                    "a generation; try --policy lce-lru, with a --cache-size of several generations",
                    100 * share(kept, received)));
}

void warn_of_sigma(const plan::Plan& plan, const Record& record, double round_trip, Results& results) {
  if (plan.protocol.has_lanes) return;  // Its routers serve by id.
  const Duration reset = plan.protocol.sigma_reset;
  const std::uint64_t withheld = total_of(record, &NodeCounters::withheld);
  // What a router withholds from clients that ask once, as viewers do, is the paper's rule at work.
  const bool can_repeat = std::ranges::any_of(plan.demand.classes(), [&](const plan::ClientClass& group) {
    return !plan.contents.all()[group.content].is_video() &&
           ((group.most_requests > 1 && group.values.order == "popular") ||
            plan.demand.classes_of(group.content).size() > 1);
  });
  if (reset == Duration::zero() && can_repeat && share(withheld, results["router_interests"]) > 0.005) {
    results.notes.emplace_back(
        "requests repeat, but with protocol.sigma_reset at 0 a partly stored generation serves each face only once, "
        "which lowers the hit rate; try --set protocol.sigma_reset=TIME, above the round trip and below the time "
        "between repeats");
  }
  if (reset > Duration::zero() && to_seconds(reset) < round_trip && plan.largest_generation > 1) {
    results.notes.push_back(
        fmt::format("protocol.sigma_reset of {} is below the round trip of up to {:.1f} ms, so a router can starve a "
                    "client by sending the same packets again and again; raise it",
                    text::format_duration(reset), 1000 * round_trip));
  }
}

}  // namespace

void add_warnings(const plan::Plan& plan, const Record& record, Results& results) {
  for (const auto* warnings : {&plan.network.warnings, &plan.contents.warnings})
    results.notes.insert(results.notes.end(), warnings->begin(), warnings->end());
  warn_of_no_measure(plan, results);
  if (plan.settings.serves_requests()) {
    warn_of_unfinished(plan, record, results);
    return warn_of_requests(plan, results);
  }
  const double round_trip = plan::farthest_content(plan, plan::Way::quickest).seconds;
  warn_of_lifetime(plan, record, round_trip, results);
  warn_of_losses(plan, record, results);
  warn_of_code(plan, record, results);
  warn_of_refusals(plan, record, results);
  warn_of_loops(plan, record, results);
  warn_of_fan_out(plan, record, results);
  warn_of_sigma(plan, record, round_trip, results);
  warn_of_unfinished(plan, record, results);
  warn_of_overload(record, results);
  warn_of_events(plan, record, results);
  warn_of_window(plan, record, results);
}

}  // namespace popnetcod::measure
