#include "benchmark/timing.hpp"

#include <oneapi/tbb/task_arena.h>

#include <deque>
#include <numeric>

#include "benchmark/turns.hpp"

namespace popnetcod::benchmark {

std::vector<double> time_in_turns(std::span<const coding::BackendOption> backends, const Shape& shape, int turns) {
  return tbb::task_arena(static_cast<int>(shape.threads)).execute([&] {
    const Rig reference(coding::choose_backend("scalar").make(0),
                        {shape.operation, shape.generation_size, shape.packet_size, 1, 0, 1});
    std::deque<Rig> rigs;
    std::vector<Contender> contenders;
    for (const coding::BackendOption& backend : backends) {
      Rig& rig = rigs.emplace_back(backend.make(0), shape);
      if (rig.first_output() != reference.first_output())
        throw std::runtime_error("back end " + backend.name + " differs from the scalar reference");
      contenders.emplace_back([&rig] { return rig.run_batch(); });
    }
    return best_of_turns(contenders, turns);
  });
}

std::optional<double> core_limit(int turns) {
  const kernels::Arithmetic arithmetic = coding::choose_backend("auto").arithmetic();
  if (arithmetic.spin == nullptr) return std::nullopt;
  std::array<kernels::Element, kernels::spin_bytes> state{};
  std::iota(state.begin(), state.end(), 2);
  const Contender spin = [&] { return arithmetic.spin(state, 10'000); };
  return 1 / best_of_turns({&spin, 1}, turns)[0];
}

}  // namespace popnetcod::benchmark
