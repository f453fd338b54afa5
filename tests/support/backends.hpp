#pragma once

#include <gtest/gtest.h>

#include <algorithm>

#include "coding/backends.hpp"

namespace popnetcod::test {

/// The GFNI kernels over a software model of the instructions, so that they are tested on any CPU.
kernels::Arithmetic modelled_gfni_512();
kernels::Arithmetic modelled_gfni_256();

/// Every back end, and the models.
std::vector<coding::BackendOption> tested_backends();

/// A suite that runs on each of them, and skips those that cannot run here.
class OnEachBackend : public testing::TestWithParam<coding::BackendOption> {
 public:
  static std::string name(const testing::TestParamInfo<coding::BackendOption>& info) {
    std::string name = info.param.name == "cuda" ? "gpu" : info.param.name;
    std::ranges::replace(name, '-', '_');
    return name;
  }

 protected:
  void SetUp() override {
    const std::string obstacle = GetParam().obstacle(0);
    ASSERT_EQ(obstacle.find("known-answer"), std::string::npos) << obstacle;
    if (!obstacle.empty()) GTEST_SKIP() << obstacle;
  }
};

}  // namespace popnetcod::test

namespace popnetcod::coding {

inline std::ostream& operator<<(std::ostream& out, const BackendOption& option) { return out << option.name; }

}  // namespace popnetcod::coding
