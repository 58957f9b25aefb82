#include "telemesh/studio/depth_noise.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "telemesh/studio/sensor.h"

namespace telemesh {
namespace {

constexpr double kFineUnitM = 1e-4;

DepthImage measured(const Image<Echo>& echoes, const DepthNoise& noise) {
  DepthImage depth;
  measure_depth(echoes, noise, kFineUnitM, Random(1), depth);
  return depth;
}

DepthImage measured_wall(const Echo& echo, const DepthNoise& noise) {
  return measured(Image<Echo>(200, 200, echo), noise);
}

/// The mean product of the errors of pixels that are (dx, dy) apart, in square metres.
double covariance(const Echo& echo, const DepthNoise& noise, int dx = 0, int dy = 0) {
  const DepthImage depth = measured_wall(echo, noise);
  double sum = 0;
  for (int y = 0; y < 190; ++y) {
    for (int x = 0; x < 190; ++x) {
      sum += (depth(x, y) * kFineUnitM - echo.depth_m) *
             (depth(x + dx, y + dy) * kFineUnitM - echo.depth_m);
    }
  }
  return sum / (190 * 190);
}

TEST(DepthNoise, GrowsWithDistanceAngleAndDarkness) {
  const DepthNoise noise = {.sigma_m = 0.001F, .sigma_growth_per_m = 0.001F};
  EXPECT_NEAR(std::sqrt(covariance({1}, noise)), 0.002, 0.00005);
  EXPECT_NEAR(std::sqrt(covariance({3}, noise)), 0.010, 0.0002);
  EXPECT_NEAR(std::sqrt(covariance({1, 0.25F}, noise)), 0.004, 0.0001);
  EXPECT_GT(covariance({1, 1, 0.2F}, noise), 1.5 * covariance({1}, noise));
}

TEST(DepthNoise, NeighboursErrAlikeWithoutErringLess) {
  const DepthNoise noise = {.sigma_m = 0.01F, .correlation = 0.6F};
  EXPECT_NEAR(covariance({2}, noise) / 1e-4, 1, 0.05);
  EXPECT_NEAR(covariance({2}, noise, 1, 0) / 1e-4, 0.6, 0.05);
  EXPECT_NEAR(covariance({2}, noise, 0, 2) / 1e-4, 0.36, 0.05);
}

TEST(DepthNoise, StructuredLightReadsWholeEighthsOfAPixelOfDisparity) {
  const DepthImage depth = measured_wall({3}, sensor_named("kinect1").depth_noise);
  const std::set<std::uint16_t> levels(depth.pixels().begin(), depth.pixels().end());
  EXPECT_GT(levels.size(), 1U);
  for (const std::uint16_t level : levels) {
    EXPECT_NEAR(std::remainder(8 * 580 * 0.075 / (level * kFineUnitM), 1), 0, 0.01);
  }
}

TEST(DepthNoise, DarkGrazingNearAndFarSurfacesGiveNoReading) {
  const DepthNoise noise = {
      .grazing_cosine = 0.2F, .weakest_echo = 0.05F, .nearest_m = 0.5F, .farthest_m = 4};
  const auto lost_share = [&](const Echo& echo) {
    const DepthImage depth = measured_wall(echo, noise);
    return static_cast<double>(std::ranges::count(depth.pixels(), 0)) / (200 * 200);
  };
  EXPECT_EQ(lost_share({2}), 0);
  EXPECT_NEAR(lost_share({2, 0.2F}), 0.5, 0.02);
  EXPECT_NEAR(lost_share({2, 1, 0.05F}), 0.5, 0.02);
  EXPECT_EQ(lost_share({2, 1, 0}), 1);
  EXPECT_EQ(lost_share({0.4F}), 1);
  EXPECT_EQ(lost_share({4.1F}), 1);
}

TEST(DepthNoise, ADepthTooLargeForSixteenBitsIsNoReading) {
  EXPECT_EQ(measured_wall({7}, {})(5, 5), 0);
}

TEST(DepthNoise, PixelsFlyOnlyBesideAnEdgeAndLandBetweenItsSides) {
  Image<Echo> echoes(8, 2000, {2});
  for (int y = 0; y < echoes.height(); ++y) std::fill_n(echoes.row(y) + 4, 4, Echo{4});
  const DepthImage depth = measured(echoes, {.flying_share = 0.4F});
  for (int x = 0; x < echoes.width(); ++x) {
    int flying = 0;
    for (int y = 0; y < echoes.height(); ++y) {
      ASSERT_TRUE(depth(x, y) >= 20000 && depth(x, y) <= 40000);
      flying += static_cast<int>(depth(x, y) != 20000 && depth(x, y) != 40000);
    }
    EXPECT_NEAR(flying / 2000.0, x == 3 || x == 4 ? 0.4 : 0, 0.04) << x;
  }
}

}  // namespace
}  // namespace telemesh
