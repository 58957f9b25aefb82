#include "telemesh/codec/surface_codec.h"

#include <random>

#include "support/analytic_scene.h"
#include "support/resource_caps.h"
#include "telemesh/geometry/coarse_surface.h"
#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/threads/thread_pool.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

/// Each node inside by chance: the worst that a codec for smooth things can meet.
Surface noise_surface(const Eigen::Vector3i& size, unsigned seed) {
  const Grid grid{size, {0.01F, 0.02F, 0.03F}, {-3, 4, 100}};
  std::mt19937 random(seed);
  std::vector<float> field(grid.node_count());
  for (float& value : field) value = std::uniform_real_distribution<float>(-1, 0.4F)(random);
  return extract_surface(grid, field);
}

Surface through_codec(const Surface& surface, int bits) {
  Surface decoded;
  EXPECT_TRUE(SurfaceCodec().decode(*SurfaceCodec().encode(surface, bits), decoded));
  return decoded;
}

TEST(SurfaceCodec, CodesNothingThatADecoderWouldRefuse) {
  const ResourceCaps caps;
  EXPECT_EQ(through_codec(noise_surface({4096, 3, 3}, 1), 8).grid().size.x(), 4096);
  const auto refusal = [](const Surface& surface) {
    const Result<std::string> coded = SurfaceCodec().encode(surface);
    return coded ? "" : coded.error().message;
  };
  EXPECT_THAT(refusal(noise_surface({4097, 3, 3}, 1)), testing::HasSubstr("4096 nodes"));
  EXPECT_THAT(refusal(noise_surface({200, 200, 200}, 1)), testing::HasSubstr("8388608 vertices"));
}

TEST(SurfaceCodec, KeepsEveryTriangleOfNoiseOnGridsOfAnyWidth) {
  for (const int width : {3, 4, 31, 32, 33, 34, 63, 64, 65, 66, 130}) {
    const Surface surface = noise_surface({width, 7, 9}, width);
    const Mesh before = triangulate(surface);
    const Mesh after = triangulate(through_codec(surface, 16));
    ASSERT_EQ(after.triangles, before.triangles) << width;
    for (std::size_t v = 0; v < before.positions.size(); ++v) {
      ASSERT_LT((after.positions[v] - before.positions[v]).norm(), 0.03F / 64) << width;
    }
  }
}

TEST(SurfaceCodec, ABallStaysAsNearAsRoundingItsPointsWouldLeaveIt) {
  const Solid solid = ball({0.013F, -0.02F, 0.007F}, 0.6F);
  const Surface surface = surface_of(solid, 0.02F);
  const Mesh before = triangulate(surface);
  for (const int bits : {8, 9, 10, 11}) {
    const Mesh after = triangulate(through_codec(surface, bits));
    double sum = 0;
    for (std::size_t v = 0; v < before.positions.size(); ++v) {
      sum += std::pow(solid(after.positions[v]) - solid(before.positions[v]), 2);
    }
    // Rounding to a step errs by that over the root of 12, in every direction.
    EXPECT_LT(std::sqrt(sum / static_cast<double>(before.positions.size())),
              std::ldexp(1.2, -bits) / std::sqrt(12));
    EXPECT_TRUE(analyze_topology(after).is_closed_manifold());
  }
}

TEST(SurfaceCodec, ASmoothSurfaceTakesFewerBitsThanItsCrossingsAloneWould) {
  const Surface surface = surface_of(torus(0.6F, 0.25F), 0.0125F);
  // Ten bits are seven steps on an edge here, which are 2.8 bits without prediction.
  EXPECT_LT(8.0 * static_cast<double>(SurfaceCodec().encode(surface, 10)->size()),
            2.0 * static_cast<double>(surface.crossings.size()));
}

TEST(SurfaceCodec, TheBytesDependNeitherOnThreadsNorOnEarlierFrames) {
  const Surface surface = surface_of(torus(0.5F, 0.2F), 0.04F);
  ThreadPool pool(3);
  SurfaceCodec used;
  ASSERT_TRUE(used.encode(noise_surface({70, 9, 9}, 1), 9, pool));
  EXPECT_EQ(*used.encode(surface, 11, pool), *SurfaceCodec().encode(surface));
}

TEST(SurfaceCodec, AnEmptyStageIsAnEmptyMesh) {
  EXPECT_THAT(triangulate(through_codec({}, 11)).triangles, testing::IsEmpty());
  EXPECT_THAT(triangulate(through_codec(surface_of(ball({5, 0, 0}, 0.1F), 0.1F), 11)).triangles,
              testing::IsEmpty());
}

TEST(SurfaceCodec, EveryTruncationIsAnError) {
  const std::string bytes = *SurfaceCodec().encode(surface_of(ball({0, 0, 0}, 0.5F), 0.1F));
  SurfaceCodec codec;
  Surface surface;
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_FALSE(codec.decode(bytes.substr(0, size), surface)) << size;
  }
}

TEST(SurfaceCodec, DamageIsAnErrorOrAClosedSurfaceInProportionToTheBytes) {
  const std::string bytes = *SurfaceCodec().encode(surface_of(torus(0.5F, 0.2F), 0.08F));
  std::mt19937 random(7);
  SurfaceCodec codec;
  Surface surface;
  int errors = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string damaged = bytes;
    // Every other trial aims at the grid's sizes.
    damaged[random() % (trial % 2 == 0 ? 40 : bytes.size())] = static_cast<char>(random());
    const bool is_read = static_cast<bool>(codec.decode(damaged, surface));
    ASSERT_LE(surface.grid().node_count(), 65536 * (bytes.size() + 1));
    errors += is_read ? 0 : 1;
    if (is_read && trial % 10 < 2) {
      ASSERT_EQ(analyze_topology(triangulate(surface)).unpaired_edges, 0U);
    }
  }
  EXPECT_GT(errors, 500);
}

TEST(CoarseSurface, IsClosedAndOnTheSameSolidWithAQuarterOfTheVertices) {
  const Solid solid = torus(0.55F, 0.25F);
  const Surface fine = surface_of(solid, 0.02F);
  Surface coarse;
  coarsen(fine, coarse);
  const Mesh mesh = triangulate(coarse);
  EXPECT_NEAR(
      static_cast<double>(coarse.crossings.size()) / static_cast<double>(fine.crossings.size()),
      0.25, 0.02);
  EXPECT_EQ(analyze_topology(mesh).genus, 1);
  for (const Eigen::Vector3f& position : mesh.positions)
    ASSERT_LT(std::abs(solid(position)), 0.001F);
}

}  // namespace

}  // namespace telemesh
