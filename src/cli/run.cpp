#include "run/run.hpp"

#include <fmt/format.h>

#include "cli/scenario_flags.hpp"
#include "experiment/json.hpp"
#include "report/metric_tables.hpp"
#include "report/run_folder.hpp"
#include "report/run_tables.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using measure::Snapshot;
using plan::Plan;

Duration period_of(const Invocation& invocation) {
  for (const std::string flag : {"--period", "--tracers"}) {
    if (invocation.has(flag) && !invocation.has("--out")) throw InputError(flag + " needs --out DIR");
  }
  const Duration period =
      text::at("--period", [&] { return text::parse_duration(invocation.text("--period", "500ms")); });
  report::TimeSeries::check_period(period);
  return invocation.has("--out") ? period : Duration::zero();
}

std::string heading(const Plan& plan) {
  const scenario::Settings& settings = plan.settings;
  const bool is_sized = settings.parts().policies.find(settings.policy).capacity == PolicyInfo::Capacity::from_scenario;
  const scenario::StoreSize size = settings.budget.value_or(settings.cache_size);
  constexpr std::array protocols{"no coding, ", "", "fan-out, ", "lanes, "};
  const auto nodes = [&](scenario::Role role) { return text::counted(plan.network.count(role), name_of(role)); };
  return fmt::format(
      "{}: {}{}, {}seed {}\n{}, {}, {}\n\n", text::printable(settings.name), settings.policy,
      is_sized ? fmt::format(" with {} of {}{}", settings.budget ? "a budget" : "stores", size.spelling(),
                             size.unit == scenario::StoreSize::Unit::packets ? " packets" : "")
               : "",
      settings.serves_requests() ? "request engine, " : protocols.at(index(settings.coding)), settings.seed,
      nodes(scenario::Role::source), nodes(scenario::Role::router), nodes(scenario::Role::client));
}

std::string engine_statistics(const measure::Record& record) {
  report::Table table{{{"Engine", "Total"}}};
  for (const auto& [name, value] : {std::pair{"windows", record.windows},
                                    {"packets between ranks", record.border_packets},
                                    {"messages between ranks", record.border_messages},
                                    {"bytes between ranks", record.border_bytes},
                                    {"device rounds", record.device.rounds},
                                    {"device operations", record.device.operations},
                                    {"device launches", record.device.launches},
                                    {"verdict fetches from the device", record.device.round_waits},
                                    {"device trips at the border", record.device.border_waits},
                                    {"device waits with nothing else to do",
                                     record.idle_waits + record.device.border_waits + record.device.other_waits},
                                    {"bytes to the device", record.device.bytes_to_device},
                                    {"bytes from the device", record.device.bytes_from_device}}) {
    table.rows.push_back({name, std::to_string(value)});
  }
  return "\n" + table.to_text();
}

int run_one(const Invocation& invocation) {
  Console& console = invocation.console;
  RunOptions options = run_options_of(invocation);
  const Duration period = period_of(invocation);
  if (invocation.has("--engine-stats") && invocation.has("--json"))
    throw InputError("--engine-stats is a table, and cannot go with --json");
  std::optional<scenario::Settings> settings;
  invocation.cluster.agree([&] {
    settings = settings_of(invocation);
    for (const std::string flag : {"--tracers", "--engine-stats"}) {
      if (invocation.has(flag) && settings->serves_requests())
        throw InputError(flag + ": it is about packets, and the request engine has none");
    }
  });

  std::unique_ptr<report::RunFolder> output;
  const auto on_ready = [&](const Plan& plan, const run::BackendChoice& backends) {
    if (invocation.has("--out") && invocation.cluster.is_root())
      output = std::make_unique<report::RunFolder>(invocation.text("--out"), plan, invocation.has("--tracers"));
    for (const std::string& note : plan.notes) console.note(note);
    if (!backends.note.empty()) console.note(backends.note);
    options.on_progress = console.progress("simulating");
    return run::Observation{
        invocation.has("--out") && !invocation.has("--period") ? report::TimeSeries::default_period(plan) : period,
        invocation.has("--tracers"), [&](const Snapshot& now) { output->add(now); }};
  };
  const auto [plan, record, results] = run::run(settings.value(), options, invocation.cluster,
                                                {.on_reading = console.progress("reading"), .on_ready = on_ready});
  if (!invocation.cluster.is_root()) return 0;
  for (const std::string& warning : results.warnings) console.warn(warning);
  console.print(invocation.has("--json")
                    ? experiment::to_json(results)
                    : heading(*plan) +
                          report::summary_table(results, report::Vocabulary::of(results, plan->settings)).to_text());
  if (invocation.has("--engine-stats")) console.print(engine_statistics(record));
  if (output) output->finish(record, results);
  return 0;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run one simulation",
          "run --policy lce-lru --cache-size 5000 --out results/lru",
          with_scenario_flags(
              {"SCENARIO", "NAME", "A TOML file or a preset (default: paper)"},
              with_run_flags(
                  {{"--json", "", "Print one JSON object"},
                   {"--out", "DIR", "Also save time series, and tables of routers and segments"},
                   {"--tracers", "", "With --out: the files of ndnSIM's rate, store, delay and player tracers"},
                   {"--period", "TIME",
                    "With --out: the period of the time series (default: 500ms, or more for demand that spans hours)"},
                   {"--engine-stats", "", "Also print the traffic between ranks and to a GPU"}})),
          run_one,
          true};
}

}  // namespace popnetcod::cli
