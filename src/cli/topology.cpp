#include <fmt/format.h>

#include "base/atomic_file.hpp"
#include "cli/facts.hpp"
#include "cli/scenario_flags.hpp"
#include "formats/rate_trace.hpp"
#include "formats/scenario_file.hpp"
#include "formats/topology/annotated_writer.hpp"
#include "formats/topology/topology_file.hpp"
#include "scenario/fibs.hpp"
#include "scenario/max_flow.hpp"
#include "scenario/presets.hpp"
#include "scenario/routing.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using scenario::Network;
using scenario::Role;

scenario::Settings settings_for(const Invocation& invocation) {
  const std::string file = invocation.text("FILE");
  const bool is_scenario =
      file.ends_with(".toml") ||
      (std::ranges::count(scenario::presets(), file, &scenario::Preset::name) > 0 && !std::filesystem::exists(file));
  scenario::Settings settings = formats::load_settings(is_scenario ? file : "paper", invocation.parts);
  if (!is_scenario) settings.set("topology.file", file);
  apply_flags(invocation, settings);
  return settings;
}

std::size_t distinct_pairs(const scenario::Topology& topology) {
  std::vector<std::pair<NodeId, NodeId>> pairs;
  for (const scenario::Topology::Link& link : topology.links) pairs.emplace_back(std::minmax(link.a, link.b));
  std::ranges::sort(pairs);
  return pairs.size() - std::ranges::unique(pairs).size();
}

void describe(const Network& network, text::Json& facts) {
  auto links = network.links | std::views::filter([](const Network::Link& link) { return !link.model.is_inner; });
  if (links.empty()) return;
  const auto rates = std::ranges::minmax(links, {}, [](const Network::Link& link) { return link.model.rate; });
  const auto delays = std::ranges::minmax(links, {}, [](const Network::Link& link) { return link.model.delay; });
  facts.update({{"sources", network.count(Role::source)},
                {"routers", network.count(Role::router)},
                {"clients", network.count(Role::client)},
                {"edge_routers", std::ranges::count(network.nodes, true, &Network::Node::is_edge)},
                {"simulated_links", std::ranges::distance(links)},
                {"longest_route_hops", network.levels() - 1},
                {"lowest_rate", text::format_rate(rates.min.model.rate)},
                {"highest_rate", text::format_rate(rates.max.model.rate)},
                {"shortest_delay", text::format_duration(delays.min.model.delay)},
                {"longest_delay", text::format_duration(delays.max.model.delay)}});
}

/// The table has room for a few clients; the JSON has all.
void add_max_flows(const Network& network, const Invocation& invocation, text::Json& facts) {
  const std::vector<BitRate> flows =
      max_flows(network, [progress = invocation.console.progress("max-flow")](double done) {
        if (!progress(done)) throw Cancelled();
      });
  facts["lowest_max_flow"] = text::format_rate(std::ranges::min(flows));
  facts["highest_max_flow"] = text::format_rate(std::ranges::max(flows));
  if (!invocation.has("--json") && !invocation.has("--max-flows") && flows.size() > 20) return;
  // The object's own operator [] would search it for each client.
  auto& each = (invocation.has("--json") ? facts["max_flow_mbps"] = text::Json::object() : facts)
                   .get_ref<text::Json::object_t&>();
  for (std::size_t i = 0; const NodeId client : network.select(Role::client)) {
    const std::string& name = network.nodes[index(client)].name;
    const BitRate flow = flows[i++];
    if (invocation.has("--json"))
      each.emplace_back(name, static_cast<double>(flow.bits_per_second) / 1e6);
    else
      each.emplace_back("max-flow of " + text::printable(name), text::format_rate(flow));
  }
}

text::Json routes_as_json(std::span<const scenario::OwnRoute> routes) {
  text::Json list = text::Json::array();
  for (const auto& [node, content, neighbour, cost] : routes)
    list.push_back({{"node", node}, {"content", content}, {"neighbour", neighbour}, {"cost", cost}});
  return list;
}

report::Table table_of(std::span<const scenario::OwnRoute> routes) {
  report::Table table{{{"Node", "Content", "Neighbour", "Cost"}}, 3};
  for (const auto& [node, content, neighbour, cost] : routes)
    table.rows.push_back(
        {text::printable(node), text::printable(content), text::printable(neighbour), fmt::format("{}", cost)});
  return table;
}

int topology(const Invocation& invocation) {
  const scenario::Settings settings = settings_for(invocation);
  scenario::Topology read = formats::load_topology(settings);
  text::Json facts{{"format", read.format}, {"nodes", read.nodes.size()}, {"links", distinct_pairs(read)}};
  const auto print = [&] { print_facts(facts, invocation); };
  Network network;
  std::vector<scenario::OwnRoute> routes;
  try {
    network = make_network(std::move(read), settings, formats::load_rate_traces(settings));
    if (invocation.has("--routes")) routes = list_fibs(network, settings);
    add_routes(network, settings);
  } catch (const InputError&) {
    print();  // What was read helps to see why it cannot be simulated.
    throw;
  }
  describe(network, facts);
  add_max_flows(network, invocation, facts);
  const auto is_partly_served = [](const auto& content) {
    return content.second.spread || !content.second.sources.empty();
  };
  if (network.count(Role::source) > 1 && std::ranges::any_of(settings.contents, is_partly_served))
    network.warnings.emplace_back(
        "the max-flows are from all sources together; a content that only some of them hold can have less");
  if (!settings.routes.empty())
    network.warnings.emplace_back("the max-flows and the longest route leave out topology.routes");
  if (invocation.has("--export")) {
    std::error_code ignored;
    if (std::filesystem::equivalent(invocation.text("--export"), settings.topology_file, ignored))
      throw InputError("--export: this would overwrite the file that was read");
    if (settings.loss_burst || !settings.events.empty() || !settings.client_rate_traces.empty())
      network.warnings.emplace_back(
          "the format has no bursts of loss, events or bandwidth traces, so the export leaves them out");
    for (const char* key : {"link.queue_discipline", "topology.routes"}) {
      if (const std::string& value = settings.get(key);
          value != settings.setting(key).default_value && value != "nfd-marks")
        network.warnings.push_back(fmt::format("the export leaves out {}", key));
    }
    write_file(invocation.text("--export"), formats::write_annotated(network, network.notes));
  }
  for (const std::string& note : network.notes) invocation.console.note(note);
  for (const std::string& warning : network.warnings) invocation.console.warn(network.notes.emplace_back(warning));
  facts["notes"] = network.notes;
  if (invocation.has("--routes") && invocation.has("--json")) facts["routes"] = routes_as_json(routes);
  print();
  if (invocation.has("--routes") && !invocation.has("--json"))
    invocation.console.print("\n" + table_of(routes).to_text());
  return 0;
}

}  // namespace

Command topology_command() {
  std::vector<Option> options = with_scenario_flags(
      {"FILE", "FILE", "A topology file; or a preset or .toml scenario, for its network", Option::Use::required},
      {{"--export", "FILE", "Write the network as simulated, in ndnSIM's annotated format"},
       {"--max-flows", "", "List each client's max-flow even if there are more than 20"},
       {"--routes", "", "List every node's next hops for each content"},
       {"--json", "", "Print one JSON object"},
       {"--quiet", "", "No notes"}});
  keep_only(options, {"FILE", "--seed", "--sources", "--clients", "--core-rate", "--scale", "--set", "--export",
                      "--max-flows", "--routes", "--json", "--quiet"});
  return {"topology", "Show what is read from a topology file, or export it", "topology paper --export layered.txt",
          options, topology};
}

}  // namespace popnetcod::cli
