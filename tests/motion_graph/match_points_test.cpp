#include "telemesh/motion_graph/match_points.h"

#include <gtest/gtest.h>

#include "support/match_trials.h"
#include "support/test_files.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

PointClip scattered_clip(int count, std::uint64_t seed) {
  Random random(seed);
  PointClip clip;
  for (int number = 0; number < count; ++number) {
    PointFrame& frame = clip.frames.emplace_back(PointFrame{.number = number});
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      frame.points[j] = {40 + random.uniform(), random.uniform(), random.uniform() - 70};
      frame.present[j] = (j + static_cast<std::size_t>(number)) % 17 != 0;
    }
  }
  return clip;
}

/// By a general least-squares fit in the plane.
double plain_distance_m(const PointFrame& a, const PointFrame& b) {
  const JointSet both = a.present & b.present;
  Eigen::MatrixXd from(2, both.count());
  Eigen::MatrixXd to(2, both.count());
  Eigen::RowVectorXd rises(both.count());
  Eigen::Index column = 0;
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    if (!both[j]) continue;
    from.col(column) << a.points[j].x(), a.points[j].z();
    to.col(column) << b.points[j].x(), b.points[j].z();
    rises[column++] = a.points[j].y() - b.points[j].y();
  }
  const Eigen::MatrixXd moved =
      Eigen::umeyama(from, to, false).topRows(2) * from.colwise().homogeneous();
  return ((moved - to).colwise().squaredNorm() + rises.cwiseAbs2()).cwiseSqrt().mean();
}

TEST(SimilarityMatrix, IsTheMeanAlignedDistanceAlongTheDiagonal) {
  const PointClip a = scattered_clip(12, 1);
  const PointClip b = scattered_clip(37, 2);
  SimilarityMatrix::Tile tile;
  SimilarityMatrix(a, b, {.compares_travel = false}).compute({0, 0, 37, 12}, tile);
  for (std::size_t y = 2; y < 10; ++y) {
    for (std::size_t x = 2; x < 35; ++x) {
      double sum_m = 0;
      for (std::size_t k = 0; k < 5; ++k)
        sum_m += plain_distance_m(a.frames[y + k - 2], b.frames[x + k - 2]);
      ASSERT_NEAR(tile.distances_m(static_cast<int>(x), static_cast<int>(y)), sum_m / 5, 5e-4);
    }
  }
  EXPECT_TRUE(std::isinf(tile.distances_m(1, 5)));
  EXPECT_TRUE(std::isinf(tile.distances_m(5, 10)));
}

TEST(MatchPoints, APlantedStretchIsFoundOnceWhereverTilesMeet) {
  const PointClip a = scattered_clip(1100, 3);
  PointClip b = scattered_clip(2100, 4);
  const FloorMove move{2.5F, {3, 0, -8}};
  const std::vector<ComparedPair> planted = {{2, 2097},  {63, 1024},  {128, 511},
                                             {256, 256}, {511, 2047}, {1023, 2}};
  for (const ComparedPair& pair : planted) {
    for (std::uint32_t k = 0; k < 5; ++k) {
      PointFrame& frame = b.frames[pair.b + k - 2] = a.frames[pair.a + k - 2];
      for (Eigen::Vector3f& point : frame.points) point = move.isometry() * point;
    }
  }
  Progress silent;
  MatchPoints found =
      find_matches(a, b, {.similarity = {.compares_travel = false}}, default_executor(), silent);
  std::ranges::sort(found.matches, {}, &ComparedPair::a);
  ASSERT_EQ(found.matches.size(), planted.size());
  for (std::size_t k = 0; k < planted.size(); ++k) {
    EXPECT_EQ(found.matches[k].a, planted[k].a);
    EXPECT_EQ(found.matches[k].b, planted[k].b);
    const FloorMove aligned = align_match(a, b, found.matches[k], found.window);
    EXPECT_NEAR(aligned.yaw_rad, move.yaw_rad, 1e-4);
    EXPECT_LT((aligned.shift_m - move.shift_m).norm(), 0.01);
  }
}

TEST(MatchPoints, AgreeWithTheTrueMeshesOfSixClips) {
  SKIP_WITHOUT_REAL_DATA();
  const MatchTrial trial(six_performances(real_data(), "valid-man.glb", kVariedMotions), 150,
                         default_executor());
  EXPECT_GE(trial.curve_of(trial.triangulated(4, {}), {}).area, 0.99);
}

}  // namespace
}  // namespace telemesh
