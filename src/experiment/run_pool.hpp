#pragma once

#include <atomic>
#include <future>
#include <list>
#include <map>

#include "experiment/budget.hpp"
#include "popnetcod/simulate.hpp"
#include "run/backend_choice.hpp"
#include "scenario/settings.hpp"

namespace popnetcod::experiment {

/// Runs several simulations at once in this process, within the memory of the host and of the GPU.
class RunPool {
 public:
  struct Finished {
    std::size_t run = 0;
    Results results{};
    std::string error{};  ///< Empty if it succeeded.
    std::string backend_note{};
  };

  RunPool(RunOptions options, std::size_t slots, double memory, unsigned device,
          std::vector<coding::BackendOption> backends = coding::backend_options())
      : options_(std::move(options)),
        backends_(std::move(backends)),
        slots_(slots),
        host_memory_(memory),
        device_(device) {}
  RunPool(const RunPool&) = delete;
  RunPool& operator=(const RunPool&) = delete;
  /// Cancels what still runs.
  ~RunPool();

  [[nodiscard]] bool has_room() const { return running_.size() < slots_; }
  [[nodiscard]] bool is_idle() const { return running_.empty(); }
  /// In runs: the sum of the shares done.
  [[nodiscard]] double progress() const;

  void start(std::size_t run, scenario::Settings settings);
  /// Waits a moment for one to end.
  std::optional<Finished> take_finished();

 private:
  struct Running {
    std::atomic<double> done = 0;
    std::future<Finished> future;
  };

  Finished simulate_within_budget(std::size_t run, const scenario::Settings& settings, std::atomic<double>& done);
  /// Trials are made once for runs with payload, and once for those without.
  const run::BackendChoice& choice_for(const plan::Plan& plan);

  RunOptions options_;
  std::vector<coding::BackendOption> backends_;
  std::size_t slots_;
  Budget host_memory_;
  std::mutex mutex_;
  std::map<bool, run::BackendChoice> choices_;
  std::unique_ptr<Budget> device_memory_;
  unsigned device_;
  std::atomic<bool> cancelled_ = false;
  std::list<Running> running_;  ///< Last: its threads use the rest.
};

}  // namespace popnetcod::experiment
