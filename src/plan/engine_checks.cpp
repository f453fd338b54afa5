#include "plan/engine_checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "plan/traits.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {
namespace {

/// Something that the request engine cannot model, and the key that asks for it.
struct Obstacle {
  std::string key;
  std::string cause;
};

std::optional<Obstacle> obstacle_in_keys(const scenario::Settings& settings) {
  if (settings.coding != scenario::Coding::off)
    return Obstacle{"coding", "it stores objects whole, and codes nothing; give --coding off"};
  std::string queues = "link.queue link.queue_discipline";
  std::string losses = "link.loss protocol.repair";
  for (const auto& [name, values] : settings.links) {
    queues += " links." + name + ".queue";
    if (values.loss > 0) losses += " links." + name + ".loss";
  }
  std::optional<Obstacle> first;
  std::vector<std::string> further;
  for (const auto& [keys, lack] :
       {std::pair<std::string, const char*>{"payload", "it carries no bytes"},
        {"objects.play_time", "its requests take no time, so no player can pace them"},
        {"events", "its links never fail or change"},
        {losses, "its links lose nothing"},
        {queues, "its links have no queues"},
        {"client.window client.control client.adaptive_window client.timer", "it has no windows or timers"},
        {"forwarding.pit_size", "it serves one request at a time, and has no PIT"}}) {
    for (const std::string_view key : text::words(keys)) {
      const std::string& usual = settings.setting(key).default_value;
      if (settings.get(key) == usual) continue;
      const char* const cause = settings.origin(key).empty() ? "the preset sets this key, so " : "";
      if (first) further.push_back(fmt::format("{}={}", key, usual));
      if (!first) first = {std::string(key), fmt::format("{}; {}give {}={}", lack, cause, key, usual)};
    }
  }
  if (!further.empty()) first->cause += "; it also needs " + text::join(further, " and ");
  return first;
}

std::optional<Obstacle> obstacle_in(const StrategyInfo& strategy, const std::string& key) {
  if (strategy.name == "multicast") return Obstacle{key, "a request takes one path there, and multicast takes all"};
  if (strategy.only_chooses) return std::nullopt;
  return Obstacle{key, strategy.name +
                           " listens for round trips, marks or time-outs, and it has none; a strategy in C++ that does "
                           "not must say so with only_chooses"};
}

std::optional<Obstacle> obstacle_in(const Plan& plan) {
  const scenario::Settings& settings = plan.settings;
  for (const Content& content : plan.contents.all()) {
    if (content.is_video())
      return Obstacle{content.name.empty() ? "workload" : "content." + content.name + ".kind",
                      "video needs the time that downloads take; ask for objects, or give a --trace"};
  }
  if (auto found = obstacle_in_keys(settings)) return found;
  if (std::ranges::any_of(plan.network.links, [](const auto& link) { return link.model.can_lose(); }))
    return Obstacle{"topology.file", "its links lose nothing, and some of the file's do; set links.all.loss to 0"};
  for (const Content& content : plan.contents.all()) {
    if (auto found = obstacle_in(*content.strategy, content.strategy_key(settings))) return found;
  }
  for (const StrategyInfo* strategy : plan.strategies) {
    if (auto found = strategy == nullptr ? std::nullopt : obstacle_in(*strategy, "forwarding.node_strategies"))
      return found;
  }
  for (const Store& store : plan.stores) {
    const PolicyInfo& policy = *store.policy;
    if (policy.traits == nullptr || store.capacity == 0) continue;
    if (const std::string cause = policy.traits->needs_packets(plan, store); !cause.empty())
      return Obstacle{plan.policy_key(policy.name), policy.name + " cannot run there, since " + cause};
  }
  return std::nullopt;
}

}  // namespace

void check_engine(Plan& plan) {
  const scenario::Settings& settings = plan.settings;
  if (settings.serves_requests()) {
    if (const std::optional<Obstacle> obstacle = obstacle_in(plan))
      settings.fail(obstacle->key, "the request engine cannot model this: " + obstacle->cause);
    const auto goes_stale_by_turns = [&](const ClientClass& group) {
      return !group.is_open && plan.contents.all()[group.content].values.freshness > Duration::zero();
    };
    if (std::ranges::any_of(plan.demand.classes(), goes_stale_by_turns))
      plan.contents.warnings.emplace_back(
          "freshness goes by a clock on which each request without a time of its own takes 1 ms, in the whole network; "
          "give the demand a rate, or trace.pace=timed");
    if (constexpr std::string_view key = "protocol.interest_lifetime";
        !settings.origin(key).empty() && settings.get(key) != settings.setting(key).default_value)
      plan.notes.push_back(
          settings.place(key) +
          ": nothing expires in the request engine, so it matters only to a part that reads it, as popnetcod does");
    return;
  }
  for (const Content& content : plan.contents.all()) {
    if (content.strategy->traits != nullptr && content.strategy->traits->guide != nullptr)
      settings.fail(content.strategy_key(settings),
                    content.strategy->name + " takes ways that no Interest or Data could; it needs --engine requests");
  }
  constexpr double many_requests = 1e6;
  if (plan.demand.requests() >= many_requests && !obstacle_in(plan))
    plan.notes.emplace_back(
        "if you need only hit ratios and path delays, --engine requests is several times as fast; it serves one "
        "request at a time, without packets");
}

}  // namespace popnetcod::plan
