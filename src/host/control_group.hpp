#pragma once

#include <filesystem>

namespace popnetcod::host {

/// What a container or a batch system allows this process. Infinite where there is no limit.
struct ControlGroupLimits {
  double cores;
  double memory;  ///< Bytes.
};

/// The tightest limits of the process's control groups and their parents, of version 1 or 2.
ControlGroupLimits control_group_limits(const std::filesystem::path& membership = "/proc/self/cgroup",
                                        const std::filesystem::path& root = "/sys/fs/cgroup");

}  // namespace popnetcod::host
