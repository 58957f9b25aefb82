#include "telemesh/broadcast/mesh_broadcaster.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/studio/virtual_studio.h"

#include <gmock/gmock.h>

namespace telemesh {
namespace {

struct Leak {
  std::size_t performer_pixels = 0;
  std::size_t leaked_pixels = 0;
};

/// Paints all that a colour camera sees beside the true performer in a colour that he does not
/// have, and counts the pixels of that colour which the sender copies into its mosaic.
Leak leak_with(const StudioOptions& options) {
  static constexpr Rgb kRoom = {0, 255, 1};
  const VirtualStudio studio(options, default_executor());
  const ReconstructionOptions live = {.resolution = 6, .bounds = {}, .correct_colors = false};
  const Survey survey = survey_take(studio, live);
  Reconstructor reconstructor(studio.cameras(), survey, live);
  MeshBroadcaster broadcaster(studio.cameras(), survey, BroadcastOptions::live(),
                              default_executor());
  Leak leak;
  FrameGroup group;
  for (const int number : studio.frame_numbers()) {
    studio.read(number, group);
    const Mesh truth = studio.truth(number).mesh;
    for (std::size_t k = 0; k < group.views.size(); ++k) {
      const Raster seen = rasterize(truth, studio.true_cameras()[k].color_viewpoint());
      for (std::size_t i = 0; i < seen.pixels().size(); ++i) {
        leak.performer_pixels += seen.pixels()[i].hit() ? 1 : 0;
        if (!seen.pixels()[i].hit()) group.views[k].color.pixels()[i] = kRoom;
      }
    }
    broadcaster.restart();
    broadcaster.cut(reconstructor.reconstruct(group), group.views, number);
    leak.leaked_pixels +=
        static_cast<std::size_t>(std::ranges::count(broadcaster.frame().mosaic->pixels(), kRoom));
  }
  fmt::print("{} pixels of the room, beside {} of the performer\n", leak.leaked_pixels,
             leak.performer_pixels);
  return leak;
}

// A Kinect's colour camera is beside its depth camera, and has finer pixels than the mask. So the
// mask's edge is known there only to about a depth pixel, and these measure what that lets through.

TEST(RoomLeak, WithMasksIsUnderOnePixelInTenThousand) {
  const Leak leak = leak_with({.frame_count = 6, .frames_per_second = 1.5});
  EXPECT_LT(leak.leaked_pixels, leak.performer_pixels / 10'000);
}

TEST(RoomLeak, WithoutMasksAndBadlyCalibratedIsUnderOneInAThousand) {
  const Leak leak = leak_with({.frame_count = 6,
                               .frames_per_second = 1.5,
                               .with_masks = false,
                               .flaws = {.rotation_error_deg = 0.3, .position_error_mm = 5}});
  EXPECT_LT(leak.leaked_pixels, leak.performer_pixels / 1000);
}

}  // namespace

}  // namespace telemesh
