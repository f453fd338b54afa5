#pragma once

#include <cstddef>

#include "host/cluster.hpp"

namespace popnetcod::host {

/// This process's share of the cores that it is bound to, within its control group's quota.
std::size_t own_cores(const Cluster& cluster);
/// This process's share of the free memory, within its control group's and its own limits. Bytes.
double own_memory(const Cluster& cluster);
/// Throws InputError, with the estimate, if that is less than `bytes`.
void require_memory(double bytes, const Cluster& cluster);
std::size_t peak_memory_bytes();

}  // namespace popnetcod::host
