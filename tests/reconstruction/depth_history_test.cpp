#include "telemesh/reconstruction/depth_history.h"

#include <gtest/gtest.h>

#include "telemesh/core/random.h"

namespace telemesh {
namespace {

/// The mean and RMS error of the tenth steadied frame of a noisy wall that moves by `step_m` a
/// frame.
Eigen::Vector2f wall_error_m(float step_m) {
  DepthHistory history;
  Random random(5);
  const Image<float> coverage(64, 64, 1);
  Image<float> depth(64, 64);
  float truth_m = 2;
  for (int number = 0; number < 10; ++number) {
    truth_m += step_m;
    for (float& z : depth.pixels()) z = truth_m + 0.003F * random.normal();
    history.steady(number, 0.003F, {16, 8, 64, 64}, coverage, depth);
  }
  const Eigen::ArrayXf errors =
      Eigen::Map<Eigen::ArrayXf>(depth.row(0), std::ssize(depth.pixels())) - truth_m;
  return {errors.mean(), std::sqrt(errors.square().mean())};
}

TEST(DepthHistory, AStillWallHasTheNoiseOfAMeanOfFiveFrames) {
  EXPECT_NEAR(wall_error_m(0)[1], 0.003 / std::sqrt(5), 0.0001);
}

TEST(DepthHistory, AMovingWallNeverLagsByMoreThanHalfItsNoise) {
  for (const float step_m : {0.0003F, 0.0006F, 0.001F, 0.002F, 0.004F, 0.01F, 0.03F}) {
    EXPECT_LT(std::abs(wall_error_m(step_m)[0]), 0.0015) << step_m;
  }
}

}  // namespace
}  // namespace telemesh
