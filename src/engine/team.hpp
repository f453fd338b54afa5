#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace popnetcod::engine {

/// The cores that this process may use.
std::size_t available_cores();

/// TBB workers that stay on call through many short jobs. A window lasts some tens of microseconds, too short
/// to spawn tasks for, so the workers are spawned once and then claim shards through atomics.
/// No job waits for a worker that has claimed nothing: threads without a core cost almost no time.
class Team {
 public:
  /// Runs one task of the job; `worker` is below the number of threads.
  using Job = std::function<void(std::size_t worker, std::size_t task)>;

  Team(std::size_t threads, std::size_t tasks);
  ~Team();

  /// Runs `work` in the team's TBB arena, with the workers free for TBB's own algorithms.
  void execute(const std::function<void()>& work);

  /// Runs `lead` on this thread, with the workers on call for its run_all().
  void muster(const std::function<void()>& lead);

  /// Runs every task once, and rethrows what one threw. Each worker starts on its own range of tasks, which
  /// keeps their data in its cache, and then takes from the ends of the others'.
  void run_all(const Job& job);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace popnetcod::engine
