#include "telemesh/geometry/marching_cubes.h"

#include <gtest/gtest.h>

#include <numbers>

#include "telemesh/core/random.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

Grid cubic_grid(const Eigen::Vector3i& size, float voxel_m = 1) {
  return {size, Eigen::Vector3f::Constant(voxel_m), -size / 2};
}

std::vector<float> random_field(const Grid& grid, std::uint64_t seed) {
  Random random(seed);
  std::vector<float> field(grid.node_count());
  // Exact zeros put crossings on corners, unless they are kept off.
  for (float& value : field) value = random.uniform() < 0.1F ? 0 : random.uniform(-1, 1);
  return field;
}

TEST(MarchingCubes, EveryPairOfNeighbouringCellsGivesAClosedManifold) {
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector3i inner = Eigen::Vector3i::Constant(2) + Eigen::Vector3i::Unit(axis);
    const Grid grid = cubic_grid(inner.array() + 2);
    for (int pattern = 1; pattern < 1 << 12; ++pattern) {
      std::vector<float> field(grid.node_count(), -1);
      for (int i = 0; i < 12; ++i) {
        const std::size_t node = grid.index(1 + i % inner.x(), 1 + i / inner.x() % inner.y(),
                                            1 + i / (inner.x() * inner.y()));
        if (((pattern >> i) & 1) != 0) field[node] = 1;
      }
      const Mesh mesh = triangulate(extract_surface(grid, field));
      ASSERT_TRUE(analyze_topology(mesh).is_closed_manifold()) << axis << " " << pattern;
      ASSERT_GT(enclosed_volume(mesh), 0) << axis << " " << pattern;
    }
  }
}

TEST(MarchingCubes, RandomFieldsGiveClosedManifoldsEvenAfterWelding) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    // Widths on both sides of the 64 nodes in a word.
    const Grid grid = cubic_grid({3 + static_cast<int>(random.index(140)), 9, 8}, 0.007F);
    Mesh mesh = triangulate(extract_surface(grid, random_field(grid, seed)));
    const std::size_t vertices = mesh.positions.size();
    weld_vertices(mesh);
    ASSERT_GT(vertices, 0U);
    EXPECT_EQ(mesh.positions.size(), vertices) << "seed " << seed;
    EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold()) << "seed " << seed;
  }
}

TEST(MarchingCubes, EachLoneNodeGivesAnOctahedronWhereverItIs) {
  const Grid grid = cubic_grid({131, 4, 7});
  for (const int x : {1, 63, 64, 65, 128, 129}) {
    for (int row = 0; row < 10; ++row) {
      const Eigen::Vector3i node(x, 1 + row / 5, 1 + row % 5);
      std::vector<float> field(grid.node_count(), -3);
      field[grid.index(node.x(), node.y(), node.z())] = 1;
      const Mesh mesh = triangulate(extract_surface(grid, field));
      ASSERT_EQ(mesh.positions.size(), 6) << node;
      ASSERT_EQ(mesh.triangles.size(), 8) << node;
      ASSERT_TRUE(analyze_topology(mesh).is_closed_manifold()) << node;
      for (const Eigen::Vector3f& position : mesh.positions) {
        ASSERT_FLOAT_EQ((grid.coordinates(position) - node.cast<float>()).norm(), 0.25F) << node;
      }
    }
  }
}

TEST(MarchingCubes, AFieldThatFillsTheGridIsClosedAtTheBorder) {
  const Grid grid = cubic_grid({64, 6, 5});
  const Mesh mesh = triangulate(extract_surface(grid, std::vector<float>(grid.node_count(), 1)));
  const Topology topology = analyze_topology(mesh);
  EXPECT_TRUE(topology.is_closed_manifold());
  EXPECT_EQ(topology.components, 1U);
  EXPECT_TRUE(bounding_box(mesh.positions).sizes().isApprox(Eigen::Vector3f(62, 4, 3)));
}

TEST(MarchingCubes, SphereHasItsRadiusAndVolume) {
  const Grid grid{{40, 70, 50}, {0.03F, 0.02F, 0.025F}, {-20, -35, -25}};
  std::vector<float> field(grid.node_count());
  for (int y = 0; y < grid.size.y(); ++y) {
    for (int z = 0; z < grid.size.z(); ++z) {
      for (int x = 0; x < grid.size.x(); ++x) {
        field[grid.index(x, y, z)] = 0.5F - grid.position(x, y, z).norm();
      }
    }
  }
  const Mesh mesh = triangulate(extract_surface(grid, field));
  for (const Eigen::Vector3f& p : mesh.positions) ASSERT_NEAR(p.norm(), 0.5, 0.001);
  EXPECT_NEAR(enclosed_volume(mesh), std::numbers::pi / 6, 0.002);
  EXPECT_EQ(analyze_topology(mesh).genus, 0);
}

TEST(MarchingCubes, ThreadsAndEarlierFramesDoNotChangeTheMesh) {
  const Grid grid = cubic_grid({70, 40, 12});
  const Surface surface = extract_surface(grid, random_field(grid, 1));
  MarchingCubes marching_cubes;
  Mesh mesh;
  marching_cubes.triangulate(extract_surface(grid, random_field(grid, 2)), default_executor(),
                             mesh);
  marching_cubes.triangulate(surface, default_executor(), mesh);
  EXPECT_EQ(mesh.triangles, triangulate(surface).triangles);
  EXPECT_EQ(mesh.positions, triangulate(surface).positions);
}

}  // namespace
}  // namespace telemesh
