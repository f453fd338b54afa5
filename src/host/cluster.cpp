#include "host/cluster.hpp"

#include <array>
#include <cstdlib>

#include "popnetcod/error.hpp"

namespace popnetcod::host {

void Cluster::agree(const std::function<void()>& work) {
  if (position_.size == 1) return work();
  std::string failure;  // Its first letter is its kind.
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("i") + error.what();
  } catch (const Cancelled&) {
    failure = "c";
  } catch (const std::exception& error) {
    failure = std::string("f") + error.what();
  }
  std::array first{failure.empty() ? INT64_MAX : static_cast<std::int64_t>(position_.rank)};
  exchange({}, first);
  if (first[0] == INT64_MAX) return;
  failure = broadcast(failure, static_cast<std::size_t>(first[0]));
  if (failure[0] == 'c') throw Cancelled();
  if (failure[0] == 'i') throw InputError(failure.substr(1));
  throw SharedFailure(failure.substr(1));
}

Cluster::Position launcher_position() {
  const auto number = [](std::initializer_list<const char*> names, std::size_t fallback) -> std::size_t {
    for (const char* name : names) {
      // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets a variable.
      if (const char* value = std::getenv(name)) return std::strtoul(value, nullptr, 10);
    }
    return fallback;
  };
  // Tasks that srun starts are one job only if it gave them PMI or PMIx.
  const bool has_pmix = number({"PMIX_RANK"}, SIZE_MAX) != SIZE_MAX;
  return {.rank = number({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK", "PMIX_RANK"}, 0),
          .size = number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"},
                         has_pmix ? number({"SLURM_STEP_NUM_TASKS"}, 2) : 1)};
}

#ifndef POPNETCOD_WITH_MPI
bool has_mpi() { return false; }

std::unique_ptr<Cluster> join_cluster() {
  if (launcher_position().size > 1)
    throw InputError(
        "this build has no MPI, so it cannot spread over mpirun's ranks; install libopenmpi-dev and build the preset "
        "`release`, or start it without mpirun");
  return std::make_unique<Cluster>();
}
#endif

}  // namespace popnetcod::host
