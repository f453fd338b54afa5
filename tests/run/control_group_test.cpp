#include "host/control_group.hpp"

#include <cmath>

#include "support/files.hpp"

namespace popnetcod::test {
namespace {

TEST(ControlGroup, TheTightestOfAGroupAndItsParentsCounts) {
  Scratch root;
  root.write("job/cpu.max", "250000 100000\n");
  root.write("job/step/cpu.max", "max 100000\n");
  root.write("job/step/memory.max", "4096\n");
  const auto limits = host::control_group_limits(root.write("groups", "0::/job/step\n"), root / "");
  EXPECT_EQ(limits.cores, 2.5);
  EXPECT_EQ(limits.memory, 4096);
}

TEST(ControlGroup, VersionOneIsReadAtTheRootThatAContainerSees) {
  Scratch root;
  const std::string groups = root.write("groups", "4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n");
  root.write("cpu,cpuacct/cpu.cfs_period_us", "50000\n");
  root.write("cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(host::control_group_limits(groups, root / "").cores, HUGE_VAL);
  root.write("cpu,cpuacct/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(host::control_group_limits(groups, root / "").cores, 2);
}

}  // namespace
}  // namespace popnetcod::test
