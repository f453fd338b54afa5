#pragma once

#include <atomic>
#include <condition_variable>
#include <future>
#include <list>

#include "popnetcod/simulate.hpp"
#include "scenario/settings.hpp"

namespace popnetcod::experiment {

/// Runs several simulations at once in this process, within a budget of memory.
class RunPool {
 public:
  struct Finished {
    std::size_t run = 0;
    Results results{};
    std::string error{};  ///< Empty if it succeeded.
  };

  RunPool(RunOptions options, std::size_t slots, double memory, unsigned device)
      : options_(std::move(options)), slots_(slots), free_memory_(memory), device_(device) {}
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

  Results simulate_within_budget(scenario::Settings settings, std::atomic<double>& done);

  RunOptions options_;
  std::size_t slots_;
  std::mutex mutex_;
  std::condition_variable changed_;
  double free_memory_;
  std::size_t admitted_ = 0;
  unsigned device_;
  std::atomic<bool> cancelled_ = false;
  std::list<Running> running_;  ///< Last: its threads use the rest.
};

}  // namespace popnetcod::experiment
