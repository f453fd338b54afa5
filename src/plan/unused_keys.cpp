// Input is never ignored in silence.
#include "plan/unused_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/trace/own_sizes.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {
namespace {

using scenario::Role;
using scenario::Setting;
using scenario::Settings;

/// Why keys are unused. The first reason given for a key stands.
class Reasons {
 public:
  /// `keys` are separated by blanks. One that ends in a dot stands for its whole table.
  void add(bool applies, std::string_view keys, const std::string& reason, const std::string& table = {}) {
    if (!applies) return;
    for (const std::string_view key : text::words(keys))
      reasons_.try_emplace(table + std::string(key), reasons_.size(), reason);
  }

  /// Empty if it is used.
  [[nodiscard]] std::string of(const std::string& key) const {
    std::pair<std::size_t, std::string> first{SIZE_MAX, ""};
    for (const std::string& entry : {key, key.substr(0, key.rfind('.') + 1)}) {
      if (const auto found = reasons_.find(entry); found != reasons_.end()) first = std::min(first, found->second);
    }
    return first.second;
  }

 private:
  std::map<std::string, std::pair<std::size_t, std::string>> reasons_;
};

/// What the request engine passes over. It refuses what would change its results.
void judge_engine(const Plan& plan, Reasons& reasons) {
  const Settings& s = plan.settings;
  if (!s.serves_requests()) return;
  const std::string no_rates = "in the request engine a link has only its delay";
  const std::string alone = "the request engine serves one request at a time";
  const std::string turns = "in the request engine closed clients take turns";
  reasons.add(true,
              "link.rate link.core_rate link.client_rate link.client_rate_deviation link.client_rate_floor "
              "link.client_rate_traces protocol.interest_size protocol.data_overhead",
              no_rates);
  for (const auto& [name, values] : s.links) reasons.add(true, "links." + name + ".rate", no_rates);
  reasons.add(plan.contents.all()[0].catalogue.exact_bytes().empty() && !formats::has_store_in_bytes(s),
              "protocol.packet_size", "objects and stores are both sized in packets, and links have no rates");
  reasons.add(true, "forwarding.retry_after forwarding.pit forwarding.nacks", alone);
  reasons.add(true, "client.arrivals client.start_spread", turns);
  reasons.add(std::ranges::all_of(plan.contents.all(), &Content::has_waypoints), "forwarding.node_strategies",
              "the content's strategy chooses each request's whole way");
  reasons.add(s.trace_pace == "in-order", "trace.pace", "the request engine always keeps a trace's order");
  for (const ClientClass& group : plan.demand.classes()) {
    if (group.name.empty()) continue;
    reasons.add(true, group.key("retransmit") + " " + group.key("abandon"), alone);
    reasons.add(!group.is_open, group.key("start_spread"), turns);
  }
}

void judge_workload(const Plan& plan, Reasons& reasons) {
  const Settings& s = plan.settings;
  const std::string other =
      s.demands.empty() ? "the workload is " + s.implied_workload() : "the tables of content and demand replace it";
  const bool is_trace = plan.contents.trace() != nullptr;
  reasons.add(is_trace && s.trace_pace != "clients", "client.arrivals client.start_spread",
              "trace.pace is " + s.trace_pace);
  for (const std::string_view key : text::words(
           "workload object_packets forwarding.strategy client.arrivals client.start_spread video.count video.zipf "
           "objects.count objects.zipf objects.zipf_shift objects.requests objects.warm_up objects.play_time"))
    reasons.add(!plan.workload.keys_taken.contains(std::string(key)), key,
                key == "forwarding.strategy" ? "every content has its own" : other);
  reasons.add(s.start_spread == Duration::zero(), "client.arrivals", "client.start_spread is 0");
  reasons.add(!is_trace, "trace.", other);
  reasons.add(s.trace_pace != "timed", "trace.speed trace.time_column", "trace.pace is " + s.trace_pace);
  reasons.add(plan.contents.bitrates().empty(), "video.", other);
  reasons.add(!s.ladder_file.empty() && s.ladder_file.find(".m3u") == std::string::npos, "video.bitrates",
              "the ladder comes from a file");
  reasons.add(s.ladder_file.empty(), "video.period", "there is no ladder file");
  reasons.add(plan.contents.bitrates().size() == 1, "video.abr", "there is one representation");

  const auto& classes = plan.demand.classes();
  const auto plays = [&](const ClientClass& group) {
    return plan.contents.all()[group.content].is_video() || group.values.play_time > Duration::zero();
  };
  const bool is_open = std::ranges::all_of(classes, &ClientClass::is_open);
  reasons.add(is_open, "client.control client.adaptive_window", "open demand has no window");
  reasons.add(is_open && (s.coding != scenario::Coding::fan_out || plan.largest_generation == 1), "client.window",
              "open demand has no window");
  reasons.add(s.control != s.setting("client.control").default_value, "client.adaptive_window",
              "client.control is " + s.control);
  reasons.add(std::ranges::none_of(classes, plays), "client.buffer", "no client plays what it fetches");
  for (const ClientClass& group : classes)
    reasons.add(!group.name.empty() && !group.is_open, group.key("rate"), "its arrivals are closed");
}

void judge_contents(const Plan& plan, Reasons& reasons) {
  bool any_draws = false;
  bool any_is_long = false;
  for (std::size_t i = 0; const Content& content : plan.contents.all()) {
    const std::string table = "content." + content.name + ".";
    const auto classes = plan.demand.classes_of(i++);
    const bool draws =
        content.catalogue.shape().contents > 1 &&
        std::ranges::any_of(classes, [](const ClientClass* group) { return group->values.order == "popular"; });
    any_draws = any_draws || draws;
    any_is_long = any_is_long || (!classes.empty() && content.catalogue.largest_object() > 1);
    reasons.add(classes.empty(), table, "no class asks for it");
    reasons.add(plan.contents.trace() != nullptr, "kind count zipf zipf_shift", "the objects are the trace's", table);
    reasons.add(content.is_video(), "object_packets", "it is video", table);
    reasons.add(!draws, "zipf zipf_shift", "no class draws from several objects", table);
    reasons.add(content.values.zipf == 0, "zipf_shift", "all objects are equally popular", table);
    reasons.add(content.sources.size() == 1, "spread", "it has one source", table);
  }
  reasons.add(!any_draws, "objects.zipf objects.zipf_shift video.zipf", "no class draws from several objects");
  reasons.add(plan.settings.coding == scenario::Coding::off, "protocol.generation_size protocol.sigma_reset code.",
              "coding is off");
  reasons.add(!any_is_long, "protocol.generation_size", "every object is one packet");
  reasons.add(plan.largest_generation == 1 || !any_is_long, "protocol.sigma_reset client.redundancy code.",
              "every generation is one packet");
}

void judge_network(const Plan& plan, Reasons& reasons) {
  const Settings& s = plan.settings;
  reasons.add(!s.topology_file.empty(), "layered. line. tree. topology.generator", "the network comes from a file");
  for (const std::string generator : {"layered", "line", "tree"})
    reasons.add(s.generator != generator, generator + ".", "the generator is " + s.generator);
  constexpr std::string_view client_rates = "link.client_rate link.client_rate_deviation link.client_rate_floor";
  reasons.add(!s.client_rate_traces.empty(), client_rates, "the rates follow link.client_rate_traces");
  reasons.add(!plan.network.has_drawn_rates, client_rates, "the network gives its clients' links their rates");
  reasons.add(!plan.network.has_attached_clients, "topology.attached_clients", "the network has clients of its own");
  const bool has_failures = std::ranges::any_of(plan.network.links, [](const scenario::Network::Link& link) {
    return link.model.schedule && !link.model.schedule->flips.empty();
  });
  reasons.add(std::ranges::none_of(plan.network.links, [](const auto& link) { return link.model.can_lose(); }),
              "link.loss_burst", "no link has a loss");
  reasons.add(!has_failures, "forwarding.reroute_after", s.events.empty() ? "there are no events" : "no link fails");
  reasons.add(!s.pit_size && !s.can_loop() && (!has_failures || !s.reroute_after), "forwarding.nacks",
              "no router can refuse an Interest, without forwarding.pit_size or forwarding.reroute_after");
}

void judge_stores(const Plan& plan, Reasons& reasons) {
  const Settings& s = plan.settings;
  std::array<bool, 2> has_router{};  // Core, edge.
  std::array<bool, 2> is_sized{};
  for (const NodeId router : plan.network.select(Role::router)) {
    const bool is_edge = plan.network.nodes[index(router)].is_edge;
    has_router[is_edge] = true;
    is_sized[is_edge] =
        is_sized[is_edge] || plan.stores[index(router)].policy->capacity == PolicyInfo::Capacity::from_scenario;
  }
  reasons.add(!has_router[0] && !has_router[1], "policy cache_size cache.", "there is no router");
  reasons.add(!has_router[0], "cache.core_policy cache.core_size", "every router has a client as a neighbour");
  reasons.add(!has_router[1], "cache.edge_policy cache.edge_size", "no router has a client as a neighbour");
  reasons.add((s.core_policy || !has_router[0]) && (s.edge_policy || !has_router[1]), "policy",
              "each tier has a policy of its own");
  reasons.add(s.budget.has_value(), "cache_size", "cache.budget sizes the stores");
  reasons.add(!s.budget, "cache.placement", "there is no cache.budget");
  // A size in bytes also asks for a trace's own sizes.
  if (plan.contents.trace() != nullptr && formats::has_store_in_bytes(s)) is_sized = has_router;
  const std::string fixed = "the policy fixes the store's size";
  reasons.add(!is_sized[0] && !is_sized[1], "cache_size cache.node_sizes cache.budget cache.placement", fixed);
  reasons.add(!is_sized[0], "cache.core_size", fixed);
  reasons.add(!is_sized[1], "cache.edge_size", fixed);
  reasons.add((s.core_size || !is_sized[0]) && (s.edge_size || !is_sized[1]), "cache_size",
              "each tier has a size of its own");
  if (std::ranges::any_of(plan.stores, [](const Store& store) { return store.capacity > 0; })) return;
  reasons.add(true, "protocol.sigma_reset", "no router has a store");
  for (const Content& content : plan.contents.all())
    reasons.add(true, "content." + content.name + ".freshness", "no router has a store");
}

/// Parameters of the parts that are not in use.
void judge_parts(const Plan& plan, Reasons& reasons) {
  std::set<const std::vector<PartParameter>*> lists;
  PartParameters unused = plan.settings.parameters;
  for (const scenario::Network::Link& link : plan.network.links) {
    if (link.model.is_inner) continue;
    if (!link.discipline) {
      lists.insert(&plan.queue_discipline.parameters);
      continue;
    }
    for (const PartParameter& parameter :
         plan.settings.parts().queue_disciplines.find(link.discipline->name).parameters) {
      if (!link.discipline->parameters.contains(parameter.key)) unused.erase(parameter.key);
    }
  }
  reasons.add(lists.empty(), "link.queue_discipline", "every link has its own");
  if (!plan.contents.bitrates().empty()) lists.insert(&plan.demand.adaptation_rule().parameters);
  if (!std::ranges::all_of(plan.demand.classes(), &ClientClass::is_open)) lists.insert(&plan.control.parameters);
  for (const NodeId router : plan.network.select(Role::router))
    lists.insert(&plan.stores[index(router)].policy->parameters);
  for (const Content& content : plan.contents.all()) lists.insert(&content.strategy->parameters);
  for (const StrategyInfo* strategy : plan.strategies) {
    if (strategy != nullptr) lists.insert(&strategy->parameters);
  }
  for (const auto* list : lists) {
    for (const PartParameter& parameter : *list) unused.erase(parameter.key);
  }
  for (const auto& [key, value] : unused) reasons.add(true, key, "it belongs to a part that this run does not use");
}

/// A flag with a mistyped name opens a table of its own.
void note_new_tables(const Settings& settings, std::vector<std::string>& notes) {
  const std::map<std::string, bool>& is_in_file = settings.tables_given();
  if (std::ranges::none_of(is_in_file, [](const auto& table) { return table.second; })) return;
  for (const auto& [table, in_file] : is_in_file) {
    if (!in_file)
      notes.push_back(fmt::format("--set added the table [{}], which the scenario file does not have", table));
  }
}

}  // namespace

std::vector<std::string> unused_keys(const Plan& plan) {
  Reasons reasons;
  for (const auto judge : {judge_engine, judge_workload, judge_contents, judge_network, judge_stores, judge_parts})
    judge(plan, reasons);
  const Settings& settings = plan.settings;
  std::vector<std::string> notes;
  for (const Setting& entry : settings.schema()) {
    if (settings.origin(entry.key).empty() || settings.get(entry.key) == entry.default_value) continue;
    if (const std::string reason = reasons.of(entry.key); !reason.empty())
      notes.push_back(fmt::format("{} has no effect: {}", settings.place(entry.key), reason));
  }
  note_new_tables(settings, notes);
  return notes;
}

}  // namespace popnetcod::plan
