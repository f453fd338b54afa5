#include "benchmark/timing.hpp"

#include <oneapi/tbb/task_arena.h>

#include <chrono>
#include <cmath>
#include <deque>

namespace popnetcod::benchmark {
namespace {

double time_turn(Rig& rig) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  std::size_t packets = 0;
  while (packets == 0 || Clock::now() - start < std::chrono::milliseconds(4)) packets += rig.run_batch();
  return std::chrono::duration<double, std::nano>(Clock::now() - start).count() / static_cast<double>(packets);
}

}  // namespace

std::vector<double> time_in_turns(std::span<const coding::BackendOption> backends, const Shape& shape, int turns) {
  std::vector<double> best(backends.size(), HUGE_VAL);
  tbb::task_arena(static_cast<int>(shape.threads)).execute([&] {
    const Rig reference(coding::choose_backend("scalar").make(0),
                        {shape.operation, shape.generation_size, shape.packet_size, 1, 0, 1});
    std::deque<Rig> rigs;
    for (const coding::BackendOption& backend : backends) {
      if (rigs.emplace_back(backend.make(0), shape).first_output() != reference.first_output())
        throw std::runtime_error("back end " + backend.name + " differs from the scalar reference");
    }
    for (int turn = 0; turn < turns; ++turn) {
      for (std::size_t i = 0; i < rigs.size(); ++i) best[i] = std::min(best[i], time_turn(rigs[i]));
    }
  });
  return best;
}

}  // namespace popnetcod::benchmark
