#include "scenario/link_tables.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

/// By node. No patterns match all.
std::vector<bool> matches(const Network& network, const Settings& settings, const std::string& key) {
  const std::string patterns = settings.get(key);
  std::vector<bool> is_matched(network.nodes.size(), patterns.empty());
  for (const std::string& pattern : text::split(patterns, ',')) {
    if (pattern.empty()) continue;
    const text::Globs glob(pattern);
    bool has_node = false;
    for (std::size_t i = 0; i < is_matched.size(); ++i) {
      if (glob.match(network.nodes[i].name)) is_matched[i] = has_node = true;
    }
    if (!has_node) settings.fail(key, "no node's name matches " + text::quote(pattern));
  }
  return is_matched;
}

/// `owners` has, by link, the key that gave it its value last; or nothing.
void note_replaced(const std::string& value, const std::vector<std::string>& owners, Network& network,
                   const Settings& settings) {
  std::vector<std::string> keys;
  for (const auto& [name, values] : settings.links) keys.push_back(fmt::format("links.{}.{}", name, value));
  if (std::ranges::count(owners, "") == 0 && settings.has("link." + value)) {
    keys.push_back("link." + value);
    if (value == "rate") keys.emplace_back("link.core_rate");
  }
  const std::set<std::string> in_use(owners.begin(), owners.end());
  for (const std::string& key : keys) {
    if (!in_use.contains(key) && !settings.origin(key).empty() &&
        settings.get(key) != settings.setting(key).default_value)
      network.notes.push_back(settings.place(key) + " has no effect: tables of links replace it");
  }
}

}  // namespace

void apply_link_tables(Network& network, const Settings& settings) {
  if (settings.links.empty()) return;
  std::map<std::string, std::vector<std::string>> owners;
  for (const char* value : {"rate", "delay", "loss", "queue", "metric"}) owners[value].resize(network.links.size());
  for (const auto& [name, values] : settings.links) {
    const std::string table = "links." + name + ".";
    const std::vector<bool> from = matches(network, settings, table + "from");
    const std::vector<bool> to = matches(network, settings, table + "to");
    std::vector<std::size_t> joining;
    for (Network::Link& link : network.links) {
      if (!(from[index(link.a)] && to[index(link.b)]) && !(from[index(link.b)] && to[index(link.a)])) continue;
      joining.push_back(static_cast<std::size_t>(&link - network.links.data()));
      net::LinkModel& model = link.model;
      if (values.rate && model.schedule)
        settings.fail(table + "rate", "the rate of one of its links follows link.client_rate_traces");
      model.rate = values.rate.value_or(model.rate);
      model.delay = values.delay.value_or(model.delay);
      model.queue = static_cast<std::uint32_t>(values.queue.value_or(model.queue));
      link.metric = values.metric.value_or(link.metric);
      if (values.loss) model.loss = {*values.loss};
    }
    for (auto& [value, keys] : owners) {
      if (settings.get(table + value) == "auto") continue;
      for (const std::size_t link : joining) keys[link] = table + value;
    }
    if (joining.empty())
      settings.fail(table + "to",
                    fmt::format("no link joins {} and {}", text::quote(values.from), text::quote(values.to)));
    if (!values.rate && !values.delay && !values.queue && !values.loss && !values.metric)
      network.notes.push_back(
          fmt::format("the table [links.{}] has no effect: it gives no rate, delay, loss, queue or metric", name));
  }
  for (const auto& [value, keys] : owners) note_replaced(value, keys, network, settings);
}

void apply_loss_bursts(Network& network, const Settings& settings) {
  if (!settings.loss_burst) return;
  const auto require_possible = [&](const net::Loss& loss) {
    if (loss.rate < 1 && loss.onset() > 1 + 1e-9)
      settings.fail("link.loss_burst",
                    fmt::format("at a loss of {}, runs of losses are at least {} packets long on average", loss.rate,
                                std::ceil(1000 * loss.rate / (1 - loss.rate) - 1e-6) / 1000));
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
