#include <algorithm>

#include "support/test_files.h"
#include "telemesh/evaluation/surface_distance.h"
#include "telemesh/pipelines/casting.h"
#include "telemesh/pipelines/mesh_maker.h"
#include "telemesh/studio/staging.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

TEST(SimulatedTruth, APunchingManIsWithinFourMillimetresAndKeepsHisLimbs) {
  SKIP_WITHOUT_REAL_DATA();
  Progress silent;
  const Act act = cast_role(
      {real_data("characters/valid-man.glb"), real_data("motion/cmu/02_05_punch.bvh")}, silent);
  for (const bool with_masks : {true, false}) {
    const VirtualStudio studio(
        {.frame_count = 8, .frames_per_second = 1, .with_color = false, .with_masks = with_masks},
        stage_acts({&act, 1}).performers, default_executor());
    MeshMaker maker(studio, {}, {}, default_executor(), silent);
    FrameGroup group;
    for (const int number : studio.frame_numbers()) {
      SCOPED_TRACE(fmt::format("frame {}, masks {}", number, with_masks));
      studio.read(number, group);
      const Mesh mesh = maker.make(group);
      const Mesh truth = outer_surface(studio.truth(number).mesh, default_executor());
      const DistanceSummary from_truth = surface_distance(truth, mesh, default_executor());
      EXPECT_LE(surface_distance(mesh, truth, default_executor()).mean, 0.004);
      EXPECT_LE(from_truth.mean, 0.004);
      // Without a foot, toes would be 0.15 m or more from the mesh; without a forearm, fingers
      // more.
      EXPECT_LT(from_truth.max, 0.1);
    }
  }
}

TEST(SimulatedTruth, ExposuresAQuarterOffAreUndoneToThreePercent) {
  StudioOptions options{.frame_count = 3, .frames_per_second = 1};
  options.flaws.exposure_spread = 0.25;
  const VirtualStudio studio(options, default_executor());
  const Survey survey = survey_take(studio, {});
  const std::vector<CameraFlaws> flaws = draw_camera_flaws(options.flaws, 4, options.seed);
  std::array<float, 4> corrected{};
  for (std::size_t k = 0; k < 4; ++k)
    corrected[k] = survey.cameras[k].color_gain * flaws[k].exposure_gain;
  EXPECT_LT(std::ranges::max(corrected) / std::ranges::min(corrected), 1.03);
}

}  // namespace
}  // namespace telemesh
