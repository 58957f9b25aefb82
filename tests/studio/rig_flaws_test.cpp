#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "studio/props.h"
#include "telemesh/studio/virtual_studio.h"

namespace telemesh {
namespace {

StudioOptions flawed_studio(const RigFlaws& flaws) {
  StudioOptions options = {.sensor = sensor_named("ideal"), .flaws = flaws};
  options.sensor.depth = options.sensor.color = Lens::pinhole(65, 65, 60);
  return options;
}

/// A ball at the cameras' target, which grows by 0.2 m in a second.
class SwellingBall final : public Performer {
 public:
  static float radius_m(double time_s) { return static_cast<float>(0.3 + 0.2 * time_s); }
  void mesh_at(double time_s, Mesh& mesh) const override {
    mesh = ball_mesh({0, 0.9F, 0}, radius_m(time_s), {120, 120, 120});
  }
  [[nodiscard]] double duration_s() const override { return 4; }
};

FrameGroup ball_filmed(const RigFlaws& flaws, int number) {
  FrameGroup group;
  VirtualStudio(flawed_studio(flaws), {std::make_shared<SwellingBall>()}, serial_executor())
      .read(number, group);
  return group;
}

TEST(RigFlaws, GainsReachBothEndsAndMultiplySrgbValues) {
  const RigFlaws flaws = {.exposure_spread = 0.25};
  const FrameGroup plain = ball_filmed({}, 0);
  const FrameGroup exposed = ball_filmed(flaws, 0);
  std::vector<float> gains;
  for (const CameraFlaws& camera : draw_camera_flaws(flaws, 4, 0)) {
    EXPECT_NEAR(exposed.views[gains.size()].color(32, 32)[0],
                camera.exposure_gain * plain.views[gains.size()].color(32, 32)[0], 1.2);
    gains.push_back(camera.exposure_gain);
  }
  EXPECT_EQ(std::ranges::min(gains), 0.75F);
  EXPECT_EQ(std::ranges::max(gains), 1.25F);
}

TEST(RigFlaws, EachCameraFilmsAtItsOwnInstant) {
  const RigFlaws flaws = {.clock_offset_ms = 500, .clock_drift_ppm = 100000};
  const FrameGroup group = ball_filmed(flaws, 30);
  const std::vector<CameraFlaws> cameras = draw_camera_flaws(flaws, 4, 0);
  for (std::size_t c = 0; c < cameras.size(); ++c) {
    const auto [offset_us, drift_ppm] = cameras[c].clock;
    const double time_s = 1e-6 * static_cast<double>(offset_us) + 1 / (1 + 1e-6 * drift_ppm);
    EXPECT_EQ(time_s == 1, c == 0);
    EXPECT_EQ(group.views[c].timestamp_us, 1000000);
    EXPECT_NEAR(0.0002 * group.views[c].depth(32, 32),
                std::hypot(2.5, 0.3) - SwellingBall::radius_m(time_s), 0.001);
  }
}

TEST(RigFlaws, CalibrationErrorHasItsSizeAndLeavesTheImagesAlone) {
  const RigFlaws flaws = {.rotation_error_deg = 2, .position_error_mm = 10};
  const VirtualStudio studio(flawed_studio(flaws), {}, serial_executor());
  for (std::size_t c = 0; c < 4; ++c) {
    const Eigen::Isometry3d error = studio.true_cameras()[c].depth_from_world() *
                                    studio.cameras()[c].depth_from_world().inverse();
    EXPECT_NEAR(error.translation().norm(), 0.01, 1e-9);
    EXPECT_NEAR(Eigen::AngleAxisd(error.linear()).angle(), std::numbers::pi / 90, 1e-9);
  }
  EXPECT_EQ(ball_filmed(flaws, 0).views[1].depth, ball_filmed({}, 0).views[1].depth);
}

TEST(RigFlaws, FramesAreDroppedAsOftenAsAsked) {
  const VirtualStudio studio(flawed_studio({.drop_share = 0.1}), {}, serial_executor());
  int dropped = 0;
  for (int number = 0; number < 10000; ++number) dropped += studio.is_dropped(1, number) ? 1 : 0;
  // Four standard deviations.
  EXPECT_NEAR(dropped, 1000, 120);
}

}  // namespace
}  // namespace telemesh
