#include <gtest/gtest.h>

#include <cstdlib>

#include "telemesh/geometry/triangle_index.h"
#include "telemesh/geometry/visibility.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/virtual_studio.h"

namespace {

thread_local std::size_t allocations = 0;

}  // namespace

#ifndef TELEMESH_SANITIZED
[[gnu::noinline]] void* operator new(std::size_t size) {
  ++allocations;
  void* memory = std::malloc(size + 1);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
#endif

namespace telemesh {
namespace {

std::vector<FrameGroup> read_all(const FrameSource& source) {
  std::vector<FrameGroup> groups(source.frame_numbers().size());
  for (const int number : source.frame_numbers()) source.read(number, groups[number]);
  return groups;
}

TEST(SteadyState, AMovingPerformerCostsNoAllocationAfterTheFirstFrames) {
#ifdef TELEMESH_SANITIZED
  GTEST_SKIP() << "The sanitizers have their own operator new";
#endif
  const VirtualStudio studio(
      {.frame_count = 24, .frames_per_second = 8, .with_color = false, .with_masks = false},
      default_executor());
  const std::vector<FrameGroup> groups = read_all(studio);
  Reconstructor reconstructor(studio.cameras(), survey_take(studio, {}), {}, serial_executor());
  Visibility visibility;
  const std::array cameras = {studio.cameras()[0].color_viewpoint()};
  std::size_t after_warm_up = 0;
  const std::size_t before = allocations;
  for (const FrameGroup& group : groups) {
    visibility.compute(reconstructor.reconstruct(group).mesh, cameras, serial_executor());
    if (group.number == 1) after_warm_up = allocations;
  }
  EXPECT_GT(after_warm_up, before) << "allocations are not being counted";
  EXPECT_EQ(allocations, after_warm_up);
}

TEST(SteadyState, AFrameMadeAloneEqualsTheSameFrameWithinTheTake) {
  const VirtualStudio studio({.frame_count = 8, .frames_per_second = 120, .with_color = false},
                             default_executor());
  const std::vector<FrameGroup> groups = read_all(studio);
  Progress silent;
  MeshMaker whole(studio, {}, {}, default_executor(), silent);
  Mesh last;
  for (const FrameGroup& group : groups) last = whole.make(group);
  EXPECT_TRUE(MeshMaker(studio, {}, {}, serial_executor(), silent).make(groups.back()).positions ==
              last.positions);
  EXPECT_FALSE(
      Reconstructor(studio.cameras(), whole.survey()).reconstruct(groups.back()).mesh.positions ==
      last.positions)
      << "the frames before it should have counted";
}

TEST(SteadyState, AStillPersonFlickersByUnderAMillimetre) {
  const Performers still = {std::make_shared<SkinnedPerformer>(builtin_character(), Clip())};
  const VirtualStudio studio({.frame_count = 20, .with_color = false}, still, default_executor());
  Reconstructor reconstructor(studio.cameras(), survey_take(studio, {}));
  Mesh last;
  double squares = 0;
  double count = 0;
  for (const FrameGroup& group : read_all(studio)) {
    const Mesh& mesh = reconstructor.reconstruct(group).mesh;
    const TriangleIndex index(mesh);
    for (const Eigen::Vector3f& vertex : last.positions)
      squares += std::pow(index.distance(vertex), 2);
    count += static_cast<double>(last.positions.size());
    last = mesh;
  }
  const double flicker_mm = 1000 * std::sqrt(squares / count);
  std::printf("RMS distance from each frame's vertices to the next frame's surface: %.2f mm\n",
              flicker_mm);
  EXPECT_LT(flicker_mm, 1);
}

}  // namespace
}  // namespace telemesh
