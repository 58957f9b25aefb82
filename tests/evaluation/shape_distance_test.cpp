#include <gtest/gtest.h>

#include "telemesh/evaluation/shape_distance.h"

namespace telemesh {

namespace {

/// The unit square over x and y, with z rising along x.
Mesh ramp_square(float low, float high) {
  Mesh mesh;
  mesh.positions = {{0, 0, low}, {1, 0, high}, {1, 1, high}, {0, 1, low}};
  mesh.triangles = {{0, 1, 2}, {0, 2, 3}};
  return mesh;
}

DistanceSummary distance_between(const Mesh& from, const Mesh& to) {
  return shape_distance(from, to, serial_executor(), 20'000).summary;
}

TEST(ShapeDistance, ARampIsAsFarFromTheFloorAsItsHeightsSay) {
  const DistanceSummary distance = distance_between(ramp_square(0, 0.3F), ramp_square(0, 0));
  EXPECT_NEAR(distance.max, 0.3, 1e-6);
  EXPECT_NEAR(distance.mean, 0.15, 0.002);
  EXPECT_NEAR(distance.rms, 0.3 / std::sqrt(3.0), 0.002);
}

TEST(ShapeDistance, TheFarthestPointIsFoundInsideATriangle) {
  Mesh triangle;
  triangle.positions = {{0, 0, 0}, {4, 0, 0}, {1, 3, 0}};
  const Mesh corners = triangle;
  triangle.triangles = {{0, 1, 2}};
  // The centre of its circumcircle is (2, 1).
  EXPECT_NEAR(distance_between(triangle, corners).max, std::sqrt(5.0), 5e-4);
  EXPECT_EQ(distance_between(corners, triangle).max, 0);
}

TEST(ShapeDistance, AnotherTriangulationAndUnusedVerticesChangeNothing) {
  Mesh other = ramp_square(0, 1);
  other.triangles = {{0, 1, 3}, {1, 2, 3}};
  other.positions.emplace_back(9, 9, 9);
  EXPECT_LT(distance_between(other, ramp_square(0, 1)).max, 1e-6);
  EXPECT_EQ(shape_bounds(other).max(), Eigen::Vector3f(1, 1, 1));
}

TEST(ShapeDistance, APartIsOnTheWholeButTheWholeIsNotOnThePart) {
  const Mesh whole = ramp_square(0, 0);
  Mesh half = whole;
  half.triangles.pop_back();
  const DistanceSummary both =
      two_sided(distance_between(half, whole), distance_between(whole, half));
  EXPECT_NEAR(both.max, std::sqrt(0.5), 1e-6);
  // Half of one side is, on average, a third of that height away.
  EXPECT_NEAR(both.mean, std::sqrt(0.5) / 3 / 2 / 2, 0.002);
}

}  // namespace

}  // namespace telemesh
