#include "run/run.hpp"

#include "host/machine.hpp"
#include "measure/metrics.hpp"
#include "run/packets/simulation.hpp"

namespace popnetcod::run {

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
  finished.record = simulate_packets(*finished.plan, options, backends, cluster, observation);
  if (cluster.is_root()) finished.results = summarise(*finished.plan, finished.record);
  return finished;
}

}  // namespace popnetcod::run
