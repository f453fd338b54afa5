#include "experiment/run_pool.hpp"

#include "experiment/download_times.hpp"
#include "run/run.hpp"

namespace popnetcod::experiment {
namespace {

/// A cluster of one that uses a given GPU.
class Alone final : public host::Cluster {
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
  running.future = std::async(std::launch::async, [this, run, own = std::move(settings), &done = running.done] {
    try {
      return simulate_within_budget(run, own, done);
    } catch (const std::exception& error) {
      return Finished{.run = run, .error = std::string("failed: ") + error.what()};
    } catch (...) {
      return Finished{.run = run, .error = "failed: a part threw something that is no std::exception"};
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

const run::BackendChoice& RunPool::choice_for(const plan::Plan& plan) {
  const std::scoped_lock lock(mutex_);
  if (choices_.contains(plan.settings.payload)) return choices_.at(plan.settings.payload);
  const run::BackendChoice& choice = choices_[plan.settings.payload] =
      run::choose_backends(plan, options_, options_.threads, device_, backends_);
  if (choice.device() != nullptr && !device_memory_)
    device_memory_ = std::make_unique<Budget>(0.8 * static_cast<double>(choice.device()->free_memory(device_)));
  return choice;
}

RunPool::Finished RunPool::simulate_within_budget(std::size_t run, const scenario::Settings& settings,
                                                  std::atomic<double>& done) {
  std::optional<Budget::Share> on_host;
  std::optional<Budget::Share> on_device;
  std::string backend_note;
  const auto wait_for_memory = [&](const plan::Plan& plan, const run::BackendChoice& choice) {
    on_host.emplace(host_memory_, plan.total_memory());
    if (choice.device() != nullptr) on_device.emplace(*device_memory_, plan.device_memory(choice.rows.is_device()));
    backend_note = choice.note;
    return run::Observation{};
  };
  RunOptions options = options_;
  options.on_progress = [&](double share) {
    done = share;
    return !cancelled_;
  };
  Alone alone(device_);
  run::Finished finished = run::run(
      settings, options, alone,
      {.choose_backends = [this](const plan::Plan& plan) { return choice_for(plan); }, .on_ready = wait_for_memory});
  return {.run = run,
          .results = with_download_times(std::move(finished.results), finished.record),
          .backend_note = backend_note};
}

}  // namespace popnetcod::experiment
