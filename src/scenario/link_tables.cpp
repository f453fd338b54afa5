#include "scenario/link_tables.hpp"

#include <fmt/format.h>

#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

/// By node. No patterns match all.
std::vector<bool> matches(const Network& network, const Settings& settings, const std::string& key) {
  const std::string patterns = settings.get(key);
  const text::Globs globs(patterns);
  std::vector<bool> is_matched;
  for (const Network::Node& node : network.nodes) is_matched.push_back(patterns.empty() || globs.match(node.name));
  if (std::ranges::count(is_matched, true) == 0) settings.fail(key, "no node's name matches " + text::quote(patterns));
  return is_matched;
}

}  // namespace

void apply_link_tables(Network& network, const Settings& settings) {
  for (const auto& [name, values] : settings.links) {
    const std::string table = "links." + name + ".";
    const std::vector<bool> from = matches(network, settings, table + "from");
    const std::vector<bool> to = matches(network, settings, table + "to");
    bool has_link = false;
    for (Network::Link& link : network.links) {
      if (!(from[index(link.a)] && to[index(link.b)]) && !(from[index(link.b)] && to[index(link.a)])) continue;
      has_link = true;
      net::LinkModel& model = link.model;
      if (values.rate && model.schedule)
        settings.fail(table + "rate", "the rate of one of its links follows link.client_rate_traces");
      model.rate = values.rate.value_or(model.rate);
      model.delay = values.delay.value_or(model.delay);
      model.queue = static_cast<std::uint32_t>(values.queue.value_or(model.queue));
      if (values.loss) model.loss = {*values.loss};
    }
    if (!has_link)
      settings.fail(table + "to",
                    fmt::format("no link joins {} and {}", text::quote(values.from), text::quote(values.to)));
    if (!values.rate && !values.delay && !values.queue && !values.loss)
      network.notes.push_back(
          fmt::format("the table [links.{}] has no effect: it gives no rate, delay, loss or queue", name));
  }
}

void apply_loss_bursts(Network& network, const Settings& settings) {
  if (!settings.loss_burst) return;
  const auto require_possible = [&](const net::Loss& loss) {
    if (loss.rate < 1 && loss.onset() > 1)
      settings.fail("link.loss_burst",
                    fmt::format("at a loss of {}, runs of losses are at least {:.4g} packets long on average",
                                loss.rate, loss.rate / (1 - loss.rate)));
  };
  std::size_t with_own_model = 0;
  for (Network::Link& link : network.links) {
    net::Loss& loss = link.model.loss;
    loss.run = *settings.loss_burst;
    loss.unit == net::Loss::Unit::packet ? require_possible(loss) : void(++with_own_model);
    if (!link.model.schedule) continue;
    for (const auto& [from, rate] : link.model.schedule->losses) require_possible({.rate = rate, .run = loss.run});
  }
  if (with_own_model > 0)
    network.notes.push_back(fmt::format("link.loss_burst leaves out {} with a loss by the byte, the bit or the burst",
                                        text::counted(with_own_model, "link")));
}

}  // namespace popnetcod::scenario
