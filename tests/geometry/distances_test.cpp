#include <gtest/gtest.h>

#include <algorithm>

#include "support/analytic_scene.h"
#include "telemesh/core/random.h"
#include "telemesh/geometry/distance_transform.h"
#include "telemesh/geometry/point_index.h"
#include "telemesh/geometry/triangle_index.h"

namespace telemesh {
namespace {

TEST(DistanceTransform, EqualsTheSearchOverAllSources) {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Image<float> image(37, 23, DistanceTransform::kFar);
    std::vector<Eigen::Vector2i> sources(1 + seed * 3);
    for (Eigen::Vector2i& source : sources) {
      source = {static_cast<int>(random.index(37)), static_cast<int>(random.index(23))};
      image(source.x(), source.y()) = 0;
    }
    DistanceTransform().apply(image);
    for (int i = 0; i < 37 * 23; ++i) {
      int squared = 1 << 20;
      for (const Eigen::Vector2i& s : sources) {
        squared = std::min(squared, (s - Eigen::Vector2i(i % 37, i / 37)).squaredNorm());
      }
      ASSERT_NEAR(image.pixels()[i], std::sqrt(squared), 1e-4);
    }
  }
}

TEST(TriangleIndex, MeasuresToFacesEdgesAndCorners) {
  const TriangleIndex index(facing_rectangle(0, 0, 1, 1, 0));
  EXPECT_FLOAT_EQ(index.distance({0.3F, 0.6F, -2}), 2);
  EXPECT_FLOAT_EQ(index.distance({0.5F, 4, 4}), 5);
  EXPECT_FLOAT_EQ(index.distance({-1, -2, 2}), 3);
}

TEST(Indices, FindTheDistanceToATorus) {
  const Solid solid = torus(0.5F, 0.2F);
  const Mesh mesh = mesh_of(solid, 0.025F);
  const TriangleIndex triangles(mesh);
  const PointIndex points(mesh.positions);
  Random random(3);
  for (int i = 0; i < 200; ++i) {
    const Eigen::Vector3f p = Eigen::Vector3f::NullaryExpr([&] { return random.uniform(-1, 1); });
    ASSERT_NEAR(triangles.distance(p), std::abs(solid(p)), 0.002);
    const auto nearest =
        std::ranges::min(mesh.positions, {}, [&](const auto& q) { return (q - p).norm(); });
    ASSERT_FLOAT_EQ(points.nearest(p).distance, (nearest - p).norm());
  }
}

}  // namespace
}  // namespace telemesh
