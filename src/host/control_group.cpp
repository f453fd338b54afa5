#include "host/control_group.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "text/words.hpp"

namespace popnetcod::host {
namespace {

/// The number at this position of a file. "max", -1 and a missing file all mean no limit.
double limit_in(const std::filesystem::path& path, std::size_t position = 0) {
  std::ifstream file(path);
  double value = 0;
  for (std::size_t i = 0; i <= position; ++i) file >> value;
  return file && value > 0 ? value : HUGE_VAL;
}

/// Version 1 has a hierarchy for each of a dozen controllers.
bool sets_limits(const std::string& controllers) {
  return controllers.empty() || std::ranges::any_of(text::split(controllers, ','), [](const std::string& name) {
           return name == "memory" || name == "cpu";
         });
}

void tighten(ControlGroupLimits& limits, const std::filesystem::path& group) {
  limits.memory = std::min({limits.memory, limit_in(group / "memory.max"), limit_in(group / "memory.limit_in_bytes")});
  const double quota = std::min(limit_in(group / "cpu.max"), limit_in(group / "cpu.cfs_quota_us"));
  const double period = std::min(limit_in(group / "cpu.max", 1), limit_in(group / "cpu.cfs_period_us"));
  if (period != HUGE_VAL) limits.cores = std::min(limits.cores, quota / period);
}

}  // namespace

ControlGroupLimits control_group_limits(const std::filesystem::path& membership, const std::filesystem::path& root) {
  ControlGroupLimits limits{HUGE_VAL, HUGE_VAL};
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> fields = text::split(line, ':');  // Number, controllers (none in version 2), path.
    if (fields.size() < 3 || !sets_limits(fields[1])) continue;
    std::filesystem::path group = root / fields[1];
    tighten(limits, group);
    for (const std::filesystem::path& part : std::filesystem::path(fields[2]).relative_path())
      tighten(limits, group /= part);
  }
  return limits;
}

}  // namespace popnetcod::host
