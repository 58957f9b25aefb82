#include <gtest/gtest.h>

#include "telemesh/deformation/progressive_model.h"

namespace telemesh {
namespace {

TEST(ProgressiveSupports, APointFarFromCoincidentOnesStillHasWeightsThatSumToOne) {
  for (int far = 100'000'007; far < 1'000'000'000; far += 7'654'321) {
    ProgressiveModel model({.is_cloud = true});
    for (std::uint32_t v = 0; v < 7; ++v) {
      model.add({.parent = v == 0 ? 0 : v - 1,
                 .point = v < 6 ? Eigen::Vector3i(0, 0, 0) : Eigen::Vector3i(far, far / 3, -far)});
    }
    std::int64_t sum = 0;
    for (const ProgressiveModel::Support& support : model.supports(6)) {
      ASSERT_GE(support.whole_weight, 0) << far;
      sum += support.whole_weight;
    }
    EXPECT_EQ(sum, ProgressiveModel::kWholeWeight) << far;
  }
}

}  // namespace
}  // namespace telemesh
