#include "telemesh/studio/virtual_detector.h"

#include <gtest/gtest.h>

#include "telemesh/studio/builtin_performer.h"

namespace telemesh {
namespace {

/// From 2 m in front of the origin, where a pixel is 2 mm.
std::vector<Eigen::Vector3f> keypoints_of(const BodyPoints& body, const DetectorFlaws& flaws,
                                          int seed) {
  const Viewpoint front = {
      Lens::pinhole(1501, 1501, 1000),
      world_from_camera_looking_at({0, 1, 2}, {0, 1, 0}).inverse().cast<float>()};
  return detect_keypoints({&body, 1}, front, flaws, Random(static_cast<std::uint64_t>(seed))).at(0);
}

TEST(VirtualDetector, KeypointsComeInTheOrderOfBody25) {
  const auto points =
      keypoints_of(*SkinnedPerformer(builtin_character(), {}).body_at(0), {0, 0, 0}, 0);
  ASSERT_EQ(points.size(), 25);
  for (const std::size_t right : {2, 3, 4, 9, 10, 11, 15, 17, 22, 23, 24}) {
    EXPECT_LT(points[right].x(), 749) << right;
  }
  for (const std::size_t left : {5, 6, 7, 12, 13, 14, 16, 18, 19, 20, 21}) {
    EXPECT_GT(points[left].x(), 751) << left;
  }
  for (const auto& downward : {std::array{15, 0, 1, 8, 10}, {5, 6, 7, 14, 19}}) {
    EXPECT_TRUE(std::ranges::is_sorted(downward, {}, [&](std::size_t k) { return points[k].y(); }));
  }
}

TEST(VirtualDetector, NoiseMissesAndSwapsAreAsAsked) {
  BodyPoints body;
  body.positions.fill({0, 1, 0});
  body[BodyPoint::kLeftKnee].x() = 0.5F;
  constexpr int kTrials = 4000;
  double squares = 0;
  double misses = 0;
  double swaps = 0;
  for (int seed = 0; seed < kTrials; ++seed) {
    squares += std::pow(keypoints_of(body, {10, 0, 0}, seed)[0].x() - 750, 2);
    misses += keypoints_of(body, {0, 0.2, 0}, seed)[0].isZero() ? 1 : 0;
    swaps += keypoints_of(body, {0, 0, 0.3}, seed)[10].x() > 900 ? 1 : 0;
  }
  EXPECT_NEAR(std::sqrt(squares / kTrials), 5, 0.25);
  EXPECT_NEAR(misses / kTrials, 0.2, 0.025);
  // Two of the three kinds of swap take in the legs.
  EXPECT_NEAR(swaps / kTrials, 0.2, 0.025);
}

}  // namespace
}  // namespace telemesh
