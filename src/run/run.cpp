#include "run/run.hpp"

#include "host/machine.hpp"
#include "measure/metrics.hpp"
#include "run/simulation.hpp"

namespace popnetcod::run {
namespace {

measure::Record simulate_plan(const Simulation::Setup& setup) {
  const auto start = std::chrono::steady_clock::now();
  const scenario::Settings& settings = setup.plan.settings;
  const auto make = settings.serves_requests() ? request_simulation : packet_simulation;
  std::unique_ptr<Simulation> simulation;
  setup.cluster.agree([&] { settings.check_part([&] { simulation = make(setup); }); });
  try {
    measure::Record record = simulation->run();
    record.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return record;
  } catch (const InputError& error) {
    throw std::runtime_error(error.what());  // All input was checked before, and only this process knows of this.
  }
}

}  // namespace

std::size_t threads_of(const RunOptions& options, const host::Cluster& cluster) {
  return options.threads > 0 ? options.threads : own_cores(cluster);
}

Finished run(const scenario::Settings& settings, const RunOptions& options, host::Cluster& cluster,
             const Hooks& hooks) {
  Finished finished;
  BackendChoice backends;
  Observation observation;
  cluster.agree([&] {
    check_backend(options);
    finished.plan = std::make_unique<const plan::Plan>(settings, hooks.on_reading);
    backends = hooks.choose_backends
                   ? hooks.choose_backends(*finished.plan)
                   : choose_backends(*finished.plan, options, threads_of(options, cluster), cluster.device());
  });
  if (hooks.on_ready) cluster.agree([&] { observation = hooks.on_ready(*finished.plan, backends); });
  finished.record = simulate_plan({*finished.plan, options, backends, cluster, observation});
  if (cluster.is_root()) finished.results = summarise(*finished.plan, finished.record);
  return finished;
}

}  // namespace popnetcod::run
