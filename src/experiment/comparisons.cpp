#include "experiment/comparisons.hpp"

#include <algorithm>
#include <set>

namespace popnetcod::experiment {
namespace {

/// Whether a router that has a choice makes it by each name's load.
bool balances_by_name(const scenario::Settings& settings, const scenario::Network& network) {
  const auto is_it = [&](const auto& content) {
    return content.second.strategy.value_or(settings.strategy) == "least-loaded";
  };
  std::vector<bool> does(network.nodes.size(), settings.contents.empty()
                                                   ? settings.strategy == "least-loaded"
                                                   : std::ranges::any_of(settings.contents, is_it));
  for (const std::string& item : settings.node_strategies) {
    const auto [patterns, strategy] = scenario::split_assignment(item);
    for (const NodeId router : network.select(scenario::Role::router, patterns))
      does[index(router)] = strategy == "least-loaded";
  }
  return std::ranges::any_of(network.select(scenario::Role::router), [&](NodeId router) {
    return does[index(router)] && network.nodes[index(router)].next_hops().size() > 1;
  });
}

}  // namespace

std::vector<std::string> hidden_differences(const Experiment& experiment, const scenario::Settings& base,
                                            const scenario::Network& network) {
  bool has_coded = false;
  bool has_plain_at_random = false;
  std::set<bool> inferred_pits;
  std::set<bool> fans_out;
  for (std::size_t run = 0; run < experiment.runs(); run += experiment.seeds()) {
    const scenario::Settings settings = experiment.settings_of(run, base);
    has_coded = has_coded || settings.coding != scenario::Coding::off;
    has_plain_at_random =
        has_plain_at_random || (settings.coding == scenario::Coding::off && balances_by_name(settings, network));
    fans_out.insert(settings.coding == scenario::Coding::fan_out);
    if (settings.pit == "auto") inferred_pits.insert(settings.has_nfd_pit());
  }
  std::vector<std::string> warnings;
  if (has_coded && has_plain_at_random)
    warnings.emplace_back(
        "the choice of paths changes along with the coding: least-loaded balances each name's Interests, so without "
        "coding it is the strategy random at routers; --set forwarding.strategy=fewest-pending balances the load with "
        "or without "
        "coding");
  if (inferred_pits.size() > 1)
    warnings.emplace_back(
        "the runs differ in their kind of PIT too: it is NFD's with forwarding.retry_after and no coding, and else "
        "counted; --set forwarding.pit=counted gives all the same");
  if (fans_out.size() > 1)
    warnings.emplace_back(
        "fan-out counts the packets that it fetches ahead as hits, so compare the protocols by goodput and "
        "source load, and not by hit rate");
  return warnings;
}

}  // namespace popnetcod::experiment
