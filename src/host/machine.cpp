#include "host/machine.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "engine/team.hpp"
#include "host/control_group.hpp"
#include "popnetcod/error.hpp"

namespace popnetcod::host {
namespace {

/// The number after `label` in one of the kernel's files, or at its start.
std::optional<double> read_number(const std::string& path, std::string_view label = {}) {
  std::ifstream file(path);
  for (std::string word; !label.empty() && word != label && file;) file >> word;
  double value = 0;
  return file >> value ? std::optional(value) : std::nullopt;
}

}  // namespace

std::size_t own_cores(const Cluster& cluster) {
  // Waiting threads spin, and one that runs out of quota holds up all, so a fraction of a core is not used.
  const double quota = control_group_limits().cores / static_cast<double>(cluster.position().local_size);
  const double bound = static_cast<double>(engine::available_cores()) * cluster.position().share_of_cores;
  return static_cast<std::size_t>(std::max(1.0, std::min(quota, bound) + 1e-6));
}

double own_memory(const Cluster& cluster) {
  const double shared =
      std::min(1024 * read_number("/proc/meminfo", "MemAvailable:").value_or(HUGE_VAL), control_group_limits().memory);
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min(shared / static_cast<double>(cluster.position().local_size),
                  static_cast<double>(address_space.rlim_cur));
}

void require_memory(double bytes, const Cluster& cluster) {
  const double free = own_memory(cluster);
  if (bytes <= free) return;
  throw InputError(
      fmt::format("the run would need about {:.1f} GB of memory{}, but {:.1f} GB is free; lower --scale or "
                  "--cache-size, leave out --payload, or spread it over more machines with mpirun",
                  bytes / 1e9, cluster.position().size > 1 ? " in one rank" : "", free / 1e9));
}

// getrusage() would also count the parent's memory from before exec.
std::size_t peak_memory_bytes() {
  return static_cast<std::size_t>(1024 * read_number("/proc/self/status", "VmHWM:").value_or(0));
}

}  // namespace popnetcod::host
