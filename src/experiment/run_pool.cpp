#include "experiment/run_pool.hpp"

#include "simulation/metrics.hpp"
#include "simulation/simulation.hpp"

namespace popnetcod::experiment {
namespace {

/// A cluster of one that uses a given GPU.
class Alone final : public engine::Cluster {
 public:
  explicit Alone(unsigned device) { position_.local_rank = device; }
};

}  // namespace

RunPool::~RunPool() { cancelled_ = true; }

double RunPool::progress() const {
  double sum = 0;
  for (const Running& running : running_) sum += running.done;
  return sum;
}

void RunPool::start(std::size_t run, scenario::Settings settings) {
  Running& running = running_.emplace_back();
  running.future =
      std::async(std::launch::async, [this, run, own = std::move(settings), &done = running.done]() mutable {
        try {
          return Finished{run, simulate_within_budget(std::move(own), done)};
        } catch (const std::exception& error) {
          return Finished{.run = run, .error = std::string("failed: ") + error.what()};
        }
      });
}

std::optional<RunPool::Finished> RunPool::take_finished() {
  for (auto running = running_.begin(); running != running_.end(); ++running) {
    if (running->future.wait_for(std::chrono::seconds(0)) != std::future_status::ready) continue;
    Finished finished = running->future.get();
    running_.erase(running);
    return finished;
  }
  std::this_thread::sleep_for(std::chrono::milliseconds(3));
  return std::nullopt;
}

Results RunPool::simulate_within_budget(scenario::Settings settings, std::atomic<double>& done) {
  const simulation::Plan plan(std::move(settings));
  double needed = plan.base_memory();
  for (std::size_t node = 0; node < plan.network.nodes.size(); ++node) needed += plan.memory(node);
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return needed <= free_memory_ || admitted_ == 0; });
    free_memory_ -= needed;
    ++admitted_;
  }
  const auto give_back = [this](const double* bytes) {
    const std::scoped_lock lock(mutex_);
    free_memory_ += *bytes;
    --admitted_;
    changed_.notify_all();
  };
  const std::unique_ptr<const double, decltype(give_back)> admission(&needed, give_back);

  RunOptions options = options_;
  options.on_progress = [&](double share) {
    done = share;
    return !cancelled_;
  };
  Alone alone(device_);
  return summarise(plan, run_simulation(plan, options, alone));
}

}  // namespace popnetcod::experiment
