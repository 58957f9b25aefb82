#include "telemesh/pipelines/casting.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>

#include "support/test_files.h"
#include "telemesh/animation/motion_space.h"
#include "telemesh/core/input_error.h"
#include "telemesh/io/motion_file.h"

namespace telemesh {
namespace {

/// The largest angle between a limb's bone and the motion's, which is ahead by `skipped` frames.
float worst_limb_angle_deg(const Performer& performer, const Motion& motion, std::size_t skipped) {
  const Humanoid body = *find_humanoid(motion.skeleton);
  const Eigen::Affine3f world_from_motion = infer_motion_space(motion, body).world_from_motion();
  float least_cosine = 1;
  for (std::size_t frame = skipped; frame + 1 < motion.frame_count; frame += 7) {
    const auto joints = forward_kinematics(motion.skeleton, motion.pose(frame));
    const BodyPoints points =
        performer.body_at(static_cast<double>(frame - skipped) * motion.frame_time_s)
            .value_or(BodyPoints());
    for (const auto& [limb, top] : {std::pair(body.arms[0], BodyPoint::kLeftShoulder),
                                    {body.arms[1], BodyPoint::kRightShoulder},
                                    {body.legs[0], BodyPoint::kLeftHip},
                                    {body.legs[1], BodyPoint::kRightHip}}) {
      const std::array chain = {limb.upper, limb.lower, limb.end};
      for (std::size_t b = 0; b < 2; ++b) {
        const std::size_t point = static_cast<std::size_t>(top) + 2 * b;
        const Eigen::Vector3f wanted =
            world_from_motion.linear() *
            (joints[chain[b + 1]].translation() - joints[chain[b]].translation());
        const Eigen::Vector3f bone = points.positions[point + 2] - points.positions[point];
        least_cosine = std::min(least_cosine, bone.normalized().dot(wanted.normalized()));
      }
    }
  }
  return std::acos(least_cosine) * 180 / std::numbers::pi_v<float>;
}

/// From the motions' own descriptions.
std::size_t false_frames_at_start(const std::filesystem::path& path) {
  const std::string name = path.stem();
  if (path.parent_path().filename() != "cmu" || name.starts_with("16_11") ||
      name.starts_with("141_16"))
    return 0;
  return name.starts_with("07_12") ? 2 : 1;
}

class EachRealHuman : public testing::TestWithParam<const char*> {};

TEST_P(EachRealHuman, TakesEveryMotionWithinFiveDegreesAndOnTheFloor) {
  SKIP_WITHOUT_REAL_DATA();
  Progress progress;
  float worst_deg = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(real_data("motion"))) {
    if (entry.path().extension() != ".bvh") continue;
    const Act act = cast_role({real_data("characters") / GetParam(), entry.path()}, progress);
    const float angle_deg = worst_limb_angle_deg(*act.performer, read_motion(entry.path()),
                                                 false_frames_at_start(entry.path()));
    EXPECT_LT(angle_deg, 5) << entry.path();
    worst_deg = std::max(worst_deg, angle_deg);
    std::vector<float> lowest_m(15);
    Mesh mesh;
    for (std::size_t i = 0; i < lowest_m.size(); ++i) {
      act.performer->mesh_at(act.performer->duration_s() * static_cast<double>(i) / 15, mesh);
      lowest_m[i] = bounding_box(mesh.positions).min().y();
    }
    std::ranges::sort(lowest_m);
    EXPECT_GT(lowest_m[0], -0.01) << entry.path();
    // Even a runner touches the floor for a third of the time.
    EXPECT_LT(lowest_m[4], 0.01) << entry.path();
  }
  fmt::print("worst limb angle: {:.2f} degrees\n", worst_deg);
}

INSTANTIATE_TEST_SUITE_P(Casting, EachRealHuman,
                         testing::Values("valid-man.glb", "Sintel.glb", "RiggedFigure.glb",
                                         "CesiumMan/CesiumMan.gltf"));

TEST(Casting, FoxPlaysItsOwnAnimationsButNoHumanMotion) {
  SKIP_WITHOUT_REAL_DATA();
  Progress progress;
  Role fox = {.character = real_data("characters/Fox.glb"), .animation = "walk"};
  EXPECT_NEAR(cast_role(fox, progress).performer->duration_s(), 17.0 / 24, 1e-5);
  fox.motion = real_data("motion/cmu/02_01_walk.bvh");
  EXPECT_THAT(
      [&] { cast_role(fox, progress); },
      testing::ThrowsMessage<InputError>(testing::ContainsRegex("no humanoid.*left thigh")));
}

}  // namespace
}  // namespace telemesh
