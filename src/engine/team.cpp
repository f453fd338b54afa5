#include "engine/team.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <atomic>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

namespace popnetcod::engine {
namespace {

/// Spins briefly, then gives the core to whoever is holding things up.
class Backoff {
 public:
  void wait() {
    if (++tries_ > spins) {
      std::this_thread::yield();
    } else {
#ifdef __x86_64__
      __builtin_ia32_pause();
#endif
    }
  }
  [[nodiscard]] bool waited_long() const { return tries_ > 2 * spins; }

 private:
  static constexpr unsigned spins = 1000;
  unsigned tries_ = 0;
};

}  // namespace

std::size_t available_cores() { return static_cast<std::size_t>(tbb::info::default_concurrency()); }

class Team::State {
 public:
  State(std::size_t threads, std::size_t tasks) : threads_(std::min(threads, tasks)), claims_(tasks) {
    if (threads > available_cores()) permit_.emplace(tbb::global_control::max_allowed_parallelism, threads);
    arena.initialize(static_cast<int>(threads));
  }

  void muster(const std::function<void()>& lead) {
    tbb::task_group helpers;
    dismissed_ = false;
    for (std::size_t worker = 1; worker < threads_; ++worker) helpers.run([this, worker] { help(worker); });
    std::exception_ptr failure;
    try {
      lead();
    } catch (...) {
      failure = std::current_exception();
    }
    dismissed_ = true;
    helpers.wait();
    if (failure) std::rethrow_exception(failure);
  }

  void run_all(const Job& job) {
    job_ = &job;
    const std::uint64_t round = round_.load(std::memory_order_relaxed) + 1;
    round_.store(round, std::memory_order_release);
    work(0, round);
    for (Backoff backoff; finished_.load(std::memory_order_acquire) != round * claims_.size();) backoff.wait();
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  }

  tbb::task_arena arena;

 private:
  struct alignas(64) Claim {
    std::atomic<std::uint64_t> round = 0;
  };

  void help(std::size_t worker) {
    // A worker beyond the cores could only take one from another, so it looks in rarely.
    const bool surplus = worker >= available_cores();
    std::uint64_t seen = 0;
    for (Backoff backoff; !dismissed_.load(std::memory_order_relaxed);) {
      const std::uint64_t round = round_.load(std::memory_order_acquire);
      if (round != seen) {
        work(worker, round);
        seen = round;
        backoff = {};
      }
      if (surplus || backoff.waited_long()) {
        std::this_thread::sleep_for(std::chrono::microseconds(surplus ? 2000 : 100));
      } else {
        backoff.wait();
      }
    }
  }

  void work(std::size_t worker, std::uint64_t round) {
    const std::size_t tasks = claims_.size();
    const std::size_t owners = std::min(threads_, cores_);
    const std::size_t first = worker % owners * tasks / owners;
    const std::size_t end = (worker % owners + 1) * tasks / owners;
    std::uint64_t done = 0;
    for (std::size_t task = first; task < end; ++task) done += try_task(worker, task, round) ? 1 : 0;
    for (std::size_t back = 1; back <= tasks - (end - first); ++back)
      done += try_task(worker, (first + tasks - back) % tasks, round) ? 1 : 0;
    if (done > 0) finished_.fetch_add(done, std::memory_order_release);
  }

  /// A worker that slept through its round finds every claim taken, and so never sees a later job.
  bool try_task(std::size_t worker, std::size_t task, std::uint64_t round) {
    std::uint64_t previous = round - 1;
    std::atomic<std::uint64_t>& claim = claims_[task].round;
    if (claim.load(std::memory_order_relaxed) != previous || !claim.compare_exchange_strong(previous, round))
      return false;
    try {
      (*job_)(worker, task);
    } catch (...) {
      const std::scoped_lock lock(failure_mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
    return true;
  }

  std::size_t threads_;
  std::size_t cores_ = available_cores();
  std::optional<tbb::global_control> permit_;
  std::vector<Claim> claims_;
  std::mutex failure_mutex_;
  std::exception_ptr failure_;
  alignas(64) std::atomic<std::uint64_t> round_ = 0;
  const Job* job_ = nullptr;
  std::atomic<bool> dismissed_ = false;
  alignas(64) std::atomic<std::uint64_t> finished_ = 0;
};

Team::Team(std::size_t threads, std::size_t tasks) : state_(std::make_unique<State>(threads, tasks)) {}

Team::~Team() = default;

void Team::execute(const std::function<void()>& work) { state_->arena.execute(work); }

void Team::muster(const std::function<void()>& lead) {
  execute([&] { state_->muster(lead); });
}

void Team::run_all(const Job& job) { state_->run_all(job); }

}  // namespace popnetcod::engine
