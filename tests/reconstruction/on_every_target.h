#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "telemesh/core/random.h"

namespace telemesh {

/// Runs a test once for each instruction set that is both compiled in and on this machine.
class OnEveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  std::vector<float> random_floats(std::size_t count, float low, float high) {
    std::vector<float> values(count);
    for (float& value : values) value = random.uniform(low, high);
    return values;
  }

  Random random{7};
};

#define RUN_ON_EVERY_TARGET(Suite)                                                                 \
  INSTANTIATE_TEST_SUITE_P(Targets, Suite, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()), \
                           [](const auto& test) { return hwy::TargetName(test.param); })

}  // namespace telemesh
