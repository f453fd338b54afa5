// The laws of docs/architecture.md, on random scenarios. `Validation.` runs each on 2,000 seeds.
#include <bit>
#include <set>

#include "api/scenario.hpp"
#include "measure/metrics.hpp"
#include "plan/idle_paths.hpp"
#include "popnetcod/experiments.hpp"
#include "run/run.hpp"
#include "support/program.hpp"
#include "support/random_scenario.hpp"
#include "support/runs.hpp"
#include "support/witnesses.hpp"

namespace popnetcod::test {
namespace {

using Law = void (*)(RandomScenario& scenario, std::uint64_t trial);

void try_on_seeds(Law law, std::uint64_t seeds) {
  for (std::uint64_t trial = 0; trial < seeds; ++trial) {
    Scratch scratch;
    RandomScenario scenario(trial, scratch);
    SCOPED_TRACE(
        fmt::format("trial {}\n{}", trial, contents(scenario.write()) + contents(scenario.keys["topology.file"])));
    EXPECT_NO_THROW(law(scenario, trial));
  }
}

Results run_random(const RandomScenario& scenario, const Keys& changes = {}, std::size_t threads = 1) {
  return run(changes, {.threads = threads}, Scenario(scenario.write()));
}

/// All that was simulated, but for what only the payload counts.
std::string outcome_of(const Results& results, std::string_view but = {}) {
  std::string text = results.digest;
  for (const auto& [key, value] : results.metrics) {
    if (measure::find_metric(key)->kind != measure::Metric::Kind::cost && key != "verified_generations" &&
        (but.empty() || !key.starts_with(but)))
      text += fmt::format("\n{} {}", key, value);
  }
  return text;
}

void expect_no_loop(const plan::Plan& plan) {
  const scenario::Network& network = plan.network;
  for (const net::Routes::Epoch& epoch : network.routes.epochs) {
    for (const auto& table : epoch.tables) {
      std::set<NodeId> passed;
      for (const NodeId node : table->order) {
        passed.insert(node);
        for (const net::Hop hop : table->of(node)) {
          const bool leads_back = passed.contains(network.nodes[index(node)].faces[index(hop.face)].neighbour);
          EXPECT_FALSE(leads_back && (hop.is_onward || !plan.protocol.has_nonces));
        }
      }
    }
  }
}

void conservation(RandomScenario& scenario, std::uint64_t /*trial*/) {
  expect_no_loop(plan::Plan(ScenarioAccess::settings(Scenario(scenario.write()))));
  const Results results = run_random(scenario);
  EXPECT_EQ(results["transmissions"],
            results["deliveries"] + results["queue_drops"] + results["link_losses"] + results["packets_in_flight"]);
  const bool abandons = std::ranges::any_of(
      scenario.keys, [](const auto& key) { return key.first.ends_with("abandon") && key.second == "on"; });
  const bool is_cut_short = scenario.keys["time_limit"] == "700ms";
  if (!is_cut_short) {
    const auto ends = [&](const Results& own) {
      return abandons || own["segments_completed"] + own["requests_failed"] == own["segments_wanted"];
    };
    // Full PITs, and routers in a loop, can wait for each other for ever. The run must then name them, and they must
    // be the only cause.
    Keys cure;
    if (testing::Matches(has_note("PIT was full"))(results.warnings)) cure = {{"forwarding.pit_size", "none"}};
    if (testing::Matches(has_note("on routes with loops"))(results.warnings))
      cure = cure + Keys{{"topology.routing", "multipath"}, {"topology.routes", ""}};
    const Results cured = ends(results) ? results : run_random(scenario, cure);
    EXPECT_TRUE(ends(cured));
    EXPECT_EQ(cured["open_interests"], 0);
  }
  // An Interest that a router refuses in silence, or that has expired there, looks lost too.
  EXPECT_TRUE(results["repairs"] == 0 || results["queue_drops"] + results["link_losses"] + results["timeouts"] > 0 ||
              is_cut_short);
  const Results with_payload = run_random(scenario, {{"payload", "on"}}, 3);  // It throws for a wrong byte.
  EXPECT_EQ(outcome_of(with_payload), outcome_of(results));
  EXPECT_TRUE(with_payload["verified_generations"] > 0 || results["segments_completed"] == 0);
}

/// The least cut between the sources and the client, over every way to put the routers on either side.
double max_flow(const RandomScenario& scenario, const std::string& client) {
  double least = HUGE_VAL;
  for (unsigned near = 0; near < 1U << RandomScenario::routers; ++near) {
    const auto is_near = [&](const std::string& node) {
      return node[0] == 'r' ? (near >> (node[1] - '0') & 1U) != 0 : node == client;
    };
    double cut = 0;
    for (const RandomScenario::Link& link : scenario.links) {
      if ((link.a[0] != 'c' || link.a == client) && is_near(link.a) != is_near(link.b)) cut += link.megabits;
    }
    least = std::min(least, cut);
  }
  return least * 1e6;
}

void physics(RandomScenario& scenario, std::uint64_t trial) {
  // Stores can serve more than the sources' max-flow, and a trace replaces the rates that the cut is made of.
  const bool is_bare = trial % 2 == 0 && scenario.keys["link.client_rate_traces"].empty();
  if (is_bare) {
    scenario.keys["policy"] = "no-cache";
    scenario.keys["topology.routers"] = "";  // The cuts take it that only routers forward.
    if (scenario.keys.contains("demand.z.clients")) scenario.keys["demand.z.clients"] = "c3";
  }
  std::vector<workload::Answer> answers;
  const auto keep_answers = [&](const measure::Snapshot& now) {
    answers.insert(answers.end(), now.answers.begin(), now.answers.end());
  };
  host::Cluster alone;
  const run::Finished finished = run::run(
      ScenarioAccess::settings(Scenario(scenario.write())), {.threads = 1}, alone,
      {.on_ready = [&](const auto&...) { return run::Observation{std::chrono::seconds(10), true, keep_answers}; }});
  const plan::Plan& plan = *finished.plan;
  const measure::Record& record = finished.record;
  const Results& results = finished.results;
  const double payload_share =
      share(plan.protocol.packet_size, plan.protocol.data_size(1)) * (1 + 1e-4);  // Times are whole nanoseconds.

  double fastest = 0;
  for (const NodeId client : plan.network.select(scenario::Role::client)) {
    const scenario::Network::Node& node = plan.network.nodes[index(client)];
    const measure::NodeRecord& own = record.end.nodes[index(client)];
    const auto link_of = [&](const scenario::Network::Port& face) { return plan.network.links[face.link].model; };
    double carried = 0;  // A client within a router has the router's links.
    for (const auto& face : (node.is_hidden ? plan.network.nodes[index(node.faces.at(0).neighbour)] : node).faces)
      carried += link_of(face).is_inner ? 0 : payload_share * 8e9 / link_of(face).nanoseconds_per_byte();
    fastest = std::max(fastest, carried);
    EXPECT_LE(own.client.throughput, carried);
    for (const workload::Download& download : record.tally.downloads) {
      EXPECT_TRUE(download.client != client || download.goodput(plan.protocol.packet_size) <= carried);
    }
    // What had left the cut before a request began is left out by taking the whole run's time.
    const auto useful = static_cast<double>(own.counters.data - own.counters.non_innovative);
    EXPECT_TRUE(!is_bare ||
                useful * 8 * 64 <= payload_share * max_flow(scenario, node.name) * results["simulated_seconds"]);

    for (const workload::Answer& answer : answers) {
      if (answer.client != client) continue;
      EXPECT_TRUE(std::ranges::any_of(node.faces,
                                      [&](const scenario::Network::Port& face) {
                                        const net::LinkModel link = link_of(face);
                                        const Duration round_trip = link.latency(plan.protocol.interest_size) +
                                                                    link.latency(plan.protocol.data_size(1));
                                        // After a time-out, the answer to a forgotten Interest can pass for a later
                                        // one's.
                                        return !(link.schedule && link.schedule->is_down(answer.time)) &&
                                               (answer.time - answer.first_asked >= round_trip ||
                                                results["timeouts"] > 0);
                                      }))
          << node.name << " at " << answer.time.time_since_epoch().count();
    }
  }
  for (const auto& [key, value] : results.metrics)
    EXPECT_FALSE(key.ends_with("put_mbps") && value * 1e6 > fastest) << key;
}

void what_does_not_happen(RandomScenario& scenario, std::uint64_t /*trial*/) {
  auto& keys = scenario.keys;
  if (keys["forwarding.pit"] == "auto") keys["forwarding.pit"] = "counted";  // Or a timer would choose it.
  const Results results = run_random(scenario);
  Keys idle;
  // An event's losses would come from a later place in the link's random numbers.
  if (keys["link.loss"] == "0" && keys["events"].find("loss") == std::string::npos)
    idle.emplace_back("link.loss", "1e-12");
  if (results["queue_drops"] == 0) idle.emplace_back("link.queue", "999999");
  if (keys["forwarding.pit_size"] == "none") idle.emplace_back("forwarding.pit_size", "999999");
  if (keys["forwarding.retry_after"] == "0") idle.emplace_back("forwarding.retry_after", "1h");
  if (keys["protocol.sigma_reset"] == "0") idle.emplace_back("protocol.sigma_reset", "24h");
  if (keys.contains("content.a.count") && keys["content.a.freshness"] == "0")
    idle.emplace_back("content.a.freshness", "100h");
  const std::string link = scenario.links[0].a + " " + scenario.links[0].b;
  if (keys["time_limit"] != "auto" || keys["forwarding.reroute_after"] == "never")
    idle.emplace_back("events", keys["events"] + "100h down " + link);
  if (keys.contains("demand.x.content")) {  // Its first request would come long after its stop.
    idle = idle + Keys{{"demand.a.clients", keys["demand.x.clients"]},
                       {"demand.a.content", keys["demand.x.content"]},
                       {"demand.a.arrivals", "poisson"},
                       {"demand.a.rate", "1e-6"},
                       {"demand.a.stop", "1ms"}};
  }
  EXPECT_EQ(outcome_of(run_random(scenario, idle), "demands.a."), outcome_of(results)) << testing::PrintToString(idle);
}

void every_key_counts(RandomScenario& scenario, std::uint64_t trial) {
  const std::vector<Witness> all = witnesses();
  if (scenario.keys["time_limit"] == "700ms") scenario.keys["time_limit"] = "auto";
  for (std::size_t i = 0; i < 4; ++i) {
    const Witness& witness = all[(4 * trial + i) % all.size()];
    if (witness.is_dormant || (std::ranges::count(witness.key, '.') == 2 && !scenario.keys.contains("content.a.count")))
      continue;
    // Without packets, a size acts only where it decides what fits a store. Requests.* has such cases.
    if (scenario.keys.contains("engine") && witness.key.find("packet") != std::string::npos) continue;
    const Scenario base(scenario.write());
    const auto counts = [&](const std::string& seed, const std::string& value) {
      if (Scenario(base).set(witness.key, value).get(witness.key) == base.get(witness.key)) return false;
      try {
        const Results changed = run({{"seed", seed}, {witness.key, value}}, {.threads = 1}, base);
        const Results unchanged = run({{"seed", seed}}, {.threads = 1}, base);
        // A default draws no note, so where the witness is the default the note is in the other run.
        const auto is_noted = testing::Matches(has_note(witness.key + " has no effect"));
        return is_noted(changed.notes) || is_noted(unchanged.notes) || outcome_of(changed) != outcome_of(unchanged);
      } catch (const InputError&) {
        return true;
      }
    };
    const auto by_any_value = [&](const char* seed) {
      return std::ranges::any_of(witness.values, [&](const std::string& value) { return counts(seed, value); });
    };
    EXPECT_TRUE(std::ranges::any_of(std::array{"1", "2", "3", "4"}, by_any_value)) << witness.key;
  }
}

void equal_things(RandomScenario& scenario, std::uint64_t /*trial*/) {
  if (scenario.keys["forwarding.pit"] == "auto") scenario.keys["forwarding.pit"] = "counted";
  scenario.keys.erase("client.redundancy");
  const std::string plain = outcome_of(run_random(scenario, {{"coding", "off"}}));
  for (const auto& [coding, overhead] : {std::pair{"on", "104"}, {"fan-out", "104"}, {"lanes", "105"}}) {
    const Keys single{{"coding", coding}, {"protocol.generation_size", "1"}, {"protocol.data_overhead", overhead}};
    EXPECT_EQ(outcome_of(run_random(scenario, single)), plain) << coding;
  }
}

/// The request engine: each request is served once, by a store or a source, unless it runs into a loop.
void requests_add_up(RandomScenario& scenario, std::uint64_t trial) {
  if (!scenario.drop_packets()) return;
  SCOPED_TRACE(contents(scenario.write()));
  const Results results = run_random(scenario);
  EXPECT_EQ(results["requests_started"], results["segments_completed"] + results["requests_failed"]);
  EXPECT_EQ(results["segments_completed"], results["store_hits"] + results["source_data_packets"]);
  EXPECT_GE(results["stored_packets"], results["evicted_packets"]);
  const bool has_loops = ScenarioAccess::settings(Scenario(scenario.write())).can_loop();
  EXPECT_TRUE(has_loops || results["requests_failed"] == 0);
  EXPECT_EQ(outcome_of(run_random(scenario, {}, 2)), outcome_of(results));
  EXPECT_EQ(outcome_of(Run(Scenario(scenario.write()), {}, {}).results()), outcome_of(results));  // With its tables.
  every_key_counts(scenario, trial);
}

TEST(Laws, EveryRequestIsAccountedFor) { try_on_seeds(requests_add_up, 150); }
TEST(Laws, EveryPacketIsAccountedForAndThereIsOneDigest) { try_on_seeds(conservation, 150); }
TEST(Laws, NothingOutrunsItsLinks) { try_on_seeds(physics, 150); }
TEST(Laws, WhatDoesNotHappenChangesNothing) { try_on_seeds(what_does_not_happen, 100); }
TEST(Laws, EveryKeyChangesTheResultOrDrawsANote) { try_on_seeds(every_key_counts, 100); }
TEST(Laws, GenerationsOfOnePacketArePlainNdn) { try_on_seeds(equal_things, 100); }

TEST(Validation, TheLawsHoldOnTwoThousandSeeds) {
  for (const Law law : {conservation, physics, what_does_not_happen, every_key_counts, equal_things, requests_add_up})
    try_on_seeds(law, 2000);
}

TEST(Laws, EveryKeyHasAWitness) {
  scenario::Settings settings;
  for (const char* table : {"content.a", "demand.x", "links.l"}) settings.open_table(table);
  std::set<std::string> keys = keys_without_witness();
  for (const Witness& witness : witnesses()) keys.insert(witness.key);
  for (const scenario::Setting& setting : settings.schema()) EXPECT_TRUE(keys.contains(setting.key)) << setting.key;
}

TEST(Laws, ADormantKeyChangesSomeResult) {
  for (const Witness& witness : witnesses()) {
    bool changes = !witness.is_dormant;
    for (std::uint64_t trial = 0; !changes && trial < 400; ++trial) {
      Scratch scratch;
      RandomScenario scenario(trial, scratch);
      for (const auto& [key, value] : witness.needs) scenario.keys[key] = value;
      if (refusal([&] {
            changes = outcome_of(run_random(scenario, {{witness.key, witness.values[0]}})) !=
                      outcome_of(run_random(scenario));
          }) != "(accepted)")
        changes = false;
    }
    EXPECT_TRUE(changes) << witness.key;
  }
}

/// With ten times as much of something, at most 14 times the packets, and 20 times the memory beyond an idle run's.
/// The peak varies by 2 MB from run to run, so `size` must cost several times that.
void expect_cost_to_follow(const std::string& what, const std::function<std::string(std::size_t)>& toml,
                           std::size_t size) {
  Scratch scratch;
  const auto cost = [&](std::size_t count) {
    const std::string common =
        "policy = 'popnetcod'\ncache_size = 200\nprotocol.sigma_reset = '1s'\nlink.rate = '10Gbps'\nlink.client_rate = "
        "'10Gbps'\n";
    return invoke("run --json --threads 1", {scratch.write("scenario.toml", common + toml(count))}).json();
  };
  const double idle = cost(1)["peak_memory_mb"].get<double>() - 1;
  const nlohmann::json small = cost(size);
  const nlohmann::json large = cost(10 * size);
  EXPECT_LT(large["transmissions"], 14 * small["transmissions"].get<double>()) << what;
  EXPECT_LT(large["peak_memory_mb"].get<double>() - idle, 20 * (small["peak_memory_mb"].get<double>() - idle)) << what;
}

TEST(Laws, CostFollowsTheWork) {
  const std::string demand = "content.a = {count = 100000, zipf = 0.5, object_packets = 2}\ndemand.d.requests = 2\n";
  expect_cost_to_follow(
      "faces",
      [&](std::size_t n) { return fmt::format("topology.generator = 'line'\nline.clients = {}\n{}", n, demand); },
      1000);
  expect_cost_to_follow("clients", [&](std::size_t n) { return fmt::format("layered.scale = {}\n{}", n, demand); }, 10);
  expect_cost_to_follow(
      "contents and classes",
      [](std::size_t n) {
        std::string toml = "topology.generator = 'tree'\n";
        for (std::size_t i = 0; i < n; ++i)
          toml += fmt::format("content.c{0}.count = 10\ndemand.d{0} = {{content = 'c{0}', requests = 2}}\n", i);
        return toml;
      },
      200);
}

// That run takes 1,460 MB. An estimate far above it would refuse runs that fit.
TEST(Laws, TheMemoryOfLargeLanesIsEstimatedClosely) {
  scenario::Settings settings;
  for (const auto& [key, value] :
       Keys{{"policy", "lce-lru"}, {"coding", "lanes"}, {"video.segments", "10"}, {"layered.scale", "100"}})
    settings.set(key, value);
  EXPECT_THAT(plan::Plan(settings).total_memory(), testing::AllOf(testing::Gt(1460e6), testing::Lt(1600e6)));
}

}  // namespace
}  // namespace popnetcod::test
