#include "telemesh/geometry/voxelize.h"

#include <gtest/gtest.h>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/topology.h"

namespace telemesh {
namespace {

void add_octahedron(const Eigen::Vector3f& center, Mesh& mesh) {
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  for (int corner = 0; corner < 6; ++corner)
    mesh.positions.emplace_back(center + (corner % 2 == 0 ? 0.3F : -0.3F) *
                                             Eigen::Vector3f::Unit(corner / 2));
  for (std::uint32_t face = 0; face < 8; ++face) {
    Triangle triangle = {first + (face & 1), first + 2 + (face >> 1 & 1), first + 4 + (face >> 2)};
    if (std::popcount(face) % 2 == 1) std::swap(triangle[1], triangle[2]);
    mesh.triangles.push_back(triangle);
  }
}

TEST(Voxelize, UnitesPartsThatPassThroughEachOther) {
  // The first has its corners and edges exactly on lines of the lattice.
  const std::array<Eigen::Vector3f, 2> centers = {{{0, 0, 0}, {0.213F, 0.057F, -0.031F}}};
  Mesh both;
  for (const Eigen::Vector3f& center : centers) add_octahedron(center, both);
  const Mesh united = triangulate(voxelize(both, {0.02F, 0.03F, 0.02F}));
  const Topology topology = analyze_topology(united);
  EXPECT_TRUE(topology.is_closed_manifold());
  EXPECT_EQ(topology.components, 1);
  ASSERT_GT(united.positions.size(), 1000);
  for (const Eigen::Vector3f& point : united.positions)
    ASSERT_NEAR(std::min((point - centers[0]).lpNorm<1>(), (point - centers[1]).lpNorm<1>()), 0.3,
                1e-3);
}

}  // namespace
}  // namespace telemesh
