#include <numbers>

#include "support/analytic_scene.h"
#include "support/refusal.h"
#include "support/test_files.h"
#include "telemesh/calibration/calibration.h"
#include "telemesh/calibration/person_guess.h"
#include "telemesh/calibration/rig_check.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/evaluation/pose_errors.h"
#include "telemesh/studio/random_layout.h"
#include "telemesh/studio/virtual_studio.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Frames in memory, which a test may tamper with. The cameras have no poses.
class UnposedFrames final : public FrameSource {
 public:
  UnposedFrames(std::span<const Camera> cameras, std::vector<std::vector<CameraFrame>> frames)
      : truth(cameras.begin(), cameras.end()),
        rig(truth),
        instants(std::move(frames)),
        empty_stage(rig.size()) {
    for (Camera& camera : rig) camera.world_from_depth.reset();
    while (numbers_.size() < instants.size()) numbers_.push_back(static_cast<int>(numbers_.size()));
  }

  explicit UnposedFrames(const FrameSource& source)
      : UnposedFrames(source.cameras(), read_all(source)) {
    empty_stage = source.backgrounds();
  }

  [[nodiscard]] std::string name() const override { return "the test's frames"; }
  [[nodiscard]] std::span<const Camera> cameras() const override { return rig; }
  [[nodiscard]] std::span<const int> frame_numbers() const override { return numbers_; }
  [[nodiscard]] std::vector<DepthImage> backgrounds() const override { return empty_stage; }
  void read(int number, FrameGroup& group) const override {
    group.views = instants[static_cast<std::size_t>(number)];
  }

  [[nodiscard]] CalibratedRig calibrated(Executor& executor = default_executor()) const {
    Progress silent;
    return finish_calibration(guess_from_person(*this, executor, silent), executor);
  }

  std::vector<Camera> truth;
  std::vector<Camera> rig;
  std::vector<std::vector<CameraFrame>> instants;
  std::vector<DepthImage> empty_stage;

 private:
  static std::vector<std::vector<CameraFrame>> read_all(const FrameSource& source) {
    std::vector<std::vector<CameraFrame>> all;
    for (const int number : source.frame_numbers()) {
      FrameGroup group;
      source.read(number, group);
      all.push_back(std::move(group.views));
    }
    return all;
  }

  std::vector<int> numbers_;
};

/// Four instants of the dance, without masks. By default from four cameras 90 degrees apart.
UnposedFrames filmed_dance(const std::vector<Eigen::Isometry3d>& poses = {}) {
  return UnposedFrames(
      VirtualStudio({.frame_count = 4,
                     .frames_per_second = 1.1,
                     .camera_count = poses.empty() ? 4 : static_cast<int>(poses.size()),
                     .with_color = false,
                     .with_masks = false,
                     .poses = poses},
                    default_executor()));
}

void expect_trusted_within(const CalibratedRig& result, std::span<const Camera> truth,
                           const PoseError& bound) {
  for (const CameraFit& fit : result.fits) EXPECT_EQ(fit.fault, "");
  const PoseError error = worst_pose_error(result.cameras, truth);
  EXPECT_LE(error.angle_deg, bound.angle_deg);
  EXPECT_LE(error.position_mm, bound.position_mm);
}

void bump(Camera& camera, double angle_deg) {
  camera.world_from_depth->rotate(
      Eigen::AngleAxisd(angle_deg * std::numbers::pi / 180, Eigen::Vector3d(0.6, 0.8, 0)));
}

TEST(FromPerson, FindsCamerasAtRightAnglesAndPutsTheFloorAtZero) {
  const UnposedFrames frames = filmed_dance();
  const CalibratedRig result = frames.calibrated();
  expect_trusted_within(result, frames.truth, {0.5, 10});
  EXPECT_TRUE(result.has_floor);
  for (const Camera& camera : result.cameras) {
    EXPECT_NEAR(camera.world_from_depth->translation().y(), 1.2, 0.005);
  }
  EXPECT_NEAR(result.cameras[0].world_from_depth->translation().x(), 0, 0.01);
  EXPECT_NEAR(result.cameras[0].world_from_depth->translation().z(), 2.5, 0.2);

  const CalibratedRig on_one_thread = frames.calibrated(serial_executor());
  EXPECT_EQ(on_one_thread.cameras[2].world_from_depth->matrix(),
            result.cameras[2].world_from_depth->matrix());
}

TEST(FromPerson, NeedsNoEmptyStageNorUprightCamerasNorEveryFrame) {
  std::vector<Eigen::Isometry3d> poses = random_layout(5, 1000);
  poses[1].rotate(Eigen::AngleAxisd(std::numbers::pi / 2, Eigen::Vector3d::UnitZ()));
  poses[3].rotate(Eigen::AngleAxisd(std::numbers::pi, Eigen::Vector3d::UnitZ()));
  UnposedFrames frames = filmed_dance(poses);
  frames.empty_stage.assign(poses.size(), {});
  frames.instants[0][2] = {};
  const CalibratedRig result = frames.calibrated();
  expect_trusted_within(result, frames.truth, {0.5, 10});
  EXPECT_NEAR(result.cameras[1].world_from_depth->translation().y(), poses[1].translation().y(),
              0.005);
}

TEST(FromPerson, RepairsABumpedCameraAndLeavesTheOthersAlone) {
  UnposedFrames frames = filmed_dance();
  for (const double angle_deg : {0.5, 25.0}) {
    frames.rig = frames.truth;
    bump(frames.rig[0], angle_deg);
    const CalibratedRig result = frames.calibrated();
    expect_trusted_within(result, frames.truth, {0.2, 10});
    for (std::size_t k = 1; k < 4; ++k) {
      EXPECT_EQ(result.cameras[k].world_from_depth->matrix(),
                frames.truth[k].world_from_depth->matrix());
    }
  }
}

TEST(FromPerson, RefusesCamerasThatShareNoSurface) {
  const UnposedFrames frames =
      filmed_dance({world_from_camera_looking_at({0, 1, 2.5}, {0, 1, 0}),
                    world_from_camera_looking_at({0, 1, -2.5}, {0, 1, 0})});
  EXPECT_FALSE(frames.calibrated().is_trusted());
}

TEST(FromPerson, RefusesACameraThatFilmedOtherInstants) {
  UnposedFrames frames = filmed_dance();
  std::swap(frames.instants[0][2], frames.instants[1][2]);
  std::swap(frames.instants[2][2], frames.instants[3][2]);
  EXPECT_NE(frames.calibrated().fits[2].fault, "");
}

TEST(FromPerson, RefusesAWrongFocalLength) {
  UnposedFrames frames = filmed_dance();
  frames.rig[1].depth.fx *= 1.05;
  frames.rig[1].depth.fy *= 1.05;
  EXPECT_NE(frames.calibrated().fits[1].fault, "");
}

TEST(FromPerson, RefusesABallWhichFitsFromEverySide) {
  const std::vector<Camera> cameras = camera_ring(5);
  const UnposedFrames frames(cameras, {film(cameras, {ball({0, 0, 0}, 0.4F)})});
  EXPECT_FALSE(frames.calibrated().is_trusted());
}

TEST(FromPerson, NamesACameraThatSeesNobody) {
  UnposedFrames frames = filmed_dance();
  for (std::vector<CameraFrame>& views : frames.instants) views[3].depth = frames.empty_stage[3];
  EXPECT_THAT(refusal_of([&] { return frames.calibrated(); }), mentions("cam3", "person"));
}

TEST(FromPerson, FindsTheEightRealCamerasOfSailorFromOneInstant) {
  SKIP_WITHOUT_REAL_DATA();
  // The third take, plaid, misses this bound: see docs/calibration.md.
  for (const std::string name : {"hoodie", "kick"}) {
    SCOPED_TRACE(name);
    const TakeSource take(open_take(real_data("takes/sailor-" + name)));
    EXPECT_THAT(check_rig(take, default_executor()), IsEmpty());
    const UnposedFrames frames(take);
    expect_trusted_within(frames.calibrated(), frames.truth, {1, 20});
  }
}

TEST(RigCheck, NamesTheBumpedCameraAlone) {
  UnposedFrames frames = filmed_dance();
  frames.rig = frames.truth;
  EXPECT_THAT(check_rig(frames, default_executor()), IsEmpty());
  for (const double angle_deg : {0.7, 10.0}) {
    frames.rig = frames.truth;
    bump(frames.rig[2], angle_deg);
    EXPECT_THAT(check_rig(frames, default_executor()), ElementsAre(mentions("cam2 disagrees")));
  }
}

TEST(RigCheck, TellsAStereoCamerasNoiseFromABump) {
  UnposedFrames frames(
      VirtualStudio({.frame_count = 1, .sensor = sensor_named("realsense"), .with_color = false},
                    default_executor()));
  frames.rig = frames.truth;
  EXPECT_THAT(check_rig(frames, default_executor()), IsEmpty());
  bump(frames.rig[2], 5);
  EXPECT_THAT(check_rig(frames, default_executor()), ElementsAre(mentions("cam2 disagrees")));
}

TEST(PoseErrors, IgnoreAMotionOfTheWholeRigButNotOfOneCamera) {
  const std::vector<Camera> truth = camera_ring(8);
  std::vector<Camera> found = truth;
  for (Camera& camera : found) {
    camera.world_from_depth->prerotate(Eigen::AngleAxisd(1, Eigen::Vector3d::UnitX()));
  }
  EXPECT_NEAR(worst_pose_error(found, truth).position_mm, 0, 1e-6);
  bump(found[0], 2);
  EXPECT_NEAR(worst_pose_error(found, truth).angle_deg, 2, 0.1);
}

}  // namespace
}  // namespace telemesh
