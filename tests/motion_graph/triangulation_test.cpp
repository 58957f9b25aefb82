#include <fmt/format.h>
#include <gtest/gtest.h>

#include <numbers>

#include "support/test_files.h"
#include "telemesh/core/statistics.h"
#include "telemesh/io/calibration_files.h"
#include "telemesh/io/openpose_reader.h"
#include "telemesh/pipelines/performance.h"
#include "telemesh/pipelines/triangulate_keypoints.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/studio/virtual_detector.h"

namespace telemesh {
namespace {

constexpr std::array kLimbJoints = [] {
  using enum BodyPoint;
  return std::array{kLeftShoulder, kRightShoulder, kLeftElbow, kRightElbow,
                    kLeftWrist,    kRightWrist,    kLeftHip,   kRightHip,
                    kLeftKnee,     kRightKnee,     kLeftAnkle, kRightAnkle};
}();

std::vector<Viewpoint> distorted_ring(int count) {
  Lens lens = Lens::pinhole(1920, 1080, 1000);
  lens.distortion = {-0.2, 0.05, 0.002, -0.001};
  std::vector<Viewpoint> cameras;
  for (int k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * (k + 0.3) / count;
    cameras.push_back({lens, world_from_camera_looking_at(
                                 {4 * std::sin(angle), 1.5, 4 * std::cos(angle)}, {0, 1, 0})
                                 .inverse()
                                 .cast<float>()});
  }
  return cameras;
}

/// Two dancers who walk past each other, half a metre apart.
std::array<BodyPoints, 2> passing_dancers(int frame) {
  static const std::shared_ptr<const Performer> dancer = builtin_performer();
  const double time_s = frame / 30.0;
  std::array people = {*dancer->body_at(time_s), *dancer->body_at(time_s + 1)};
  for (std::size_t person = 0; person < 2; ++person) {
    const Eigen::Vector3f place(static_cast<float>(time_s) - 1, 0, 0.3F);
    for (Eigen::Vector3f& point : people[person].positions) point += person == 0 ? place : -place;
  }
  return people;
}

struct DanceErrors {
  Triangulation result;
  /// Of each limb joint in each frame; a metre for one that is missing.
  std::vector<float> errors_m;

  DanceErrors(int camera_count, const DetectorFlaws& flaws, const TriangulationOptions& options) {
    const std::vector<Viewpoint> cameras = distorted_ring(camera_count);
    Triangulator triangulator(cameras, keypoint_models()[0], options);
    for (int frame = 0; frame < 60; ++frame) {
      std::vector<std::vector<Keypoints>> people;
      for (const Viewpoint& camera : cameras)
        people.push_back(
            detect_keypoints(passing_dancers(frame), camera, flaws,
                             Random(100 * static_cast<std::size_t>(frame) + people.size())));
      if (frame != 20) triangulator.add_frame(frame, people);
    }
    result = triangulator.finish();
    const int first =
        result.frames.at(0).bodies.at(0).points[index_of(BodyPoint::kHipCenter)].x() < 0 ? 0 : 1;
    for (const TrackedFrame& frame : result.frames) {
      const std::array<BodyPoints, 2> truth = passing_dancers(frame.number);
      for (const TrackedBody& body : frame.bodies) {
        for (const BodyPoint joint : kLimbJoints) {
          errors_m.push_back(
              body.confidence[index_of(joint)] > 0
                  ? (body.points[index_of(joint)] - truth[body.person == first ? 0 : 1][joint])
                        .norm()
                  : 1);
        }
      }
    }
  }
};

TEST(Triangulation, ExactKeypointsComeBackThroughDistortedLenses) {
  const DanceErrors plain(3, {0, 0, 0}, {.is_robust = false});
  EXPECT_EQ(plain.errors_m.size(), 59 * 2 * kLimbJoints.size());
  EXPECT_LT(quantile(plain.errors_m, 0.97), 1e-4);
  for (const KeypointAgreement& camera : plain.result.cameras)
    EXPECT_LT(camera.median_error_px.value(), 0.05);
}

TEST(Triangulation, IdentitiesLastAndSwapsAndGapsAreMended) {
  const DetectorFlaws flaws = {.swap_share = 0.1};
  const DanceErrors robust(4, flaws, {});
  EXPECT_EQ(people_of(robust.result.frames), (std::vector{0, 1}));
  EXPECT_EQ(robust.errors_m.size(), 60 * 2 * kLimbJoints.size());
  EXPECT_GT(robust.result.swaps, 20);
  // Four rays that err by 12 mm each way leave about that much.
  EXPECT_LT(median(robust.errors_m), 0.015);
  EXPECT_LT(quantile(robust.errors_m, 0.98), 0.05);
  EXPECT_LT(2 * quantile(robust.errors_m, 0.95),
            quantile(DanceErrors(4, flaws, {.is_robust = false}).errors_m, 0.95));
  EXPECT_LT(median(DanceErrors(16, flaws, {}).errors_m), 0.6 * median(robust.errors_m));
}

TEST(Triangulation, OneWildRayAmongThreeGoodOnesIsDropped) {
  const Eigen::Vector3f truth(0.1F, 1.2F, -0.3F);
  std::vector<KeypointRay> rays;
  for (const Viewpoint& camera : distorted_ring(4)) {
    const Eigen::Vector3f aim = truth + Eigen::Vector3f(0, rays.size() == 2 ? 0.5F : 0, 0);
    rays.push_back({.origin = camera.center(),
                    .direction = (aim - camera.center()).normalized(),
                    .confidence = 0.8F});
  }
  EXPECT_LT((intersect_rays(rays, true).position - truth).norm(), 1e-4);
  EXPECT_GT((intersect_rays(rays, false).position - truth).norm(), 0.1);
  EXPECT_EQ(intersect_rays({rays[0], rays[0]}, true).confidence, 0);
}

TEST(KeypointModels, EachIsToldFromItsOwnKeypointsAndNoiseIsNone) {
  const Projector camera(distorted_ring(4)[0]);
  const BodyPoints body = passing_dancers(0)[0];
  for (const KeypointModel& model : keypoint_models()) {
    Keypoints keypoints;
    for (const std::optional<BodyPoint> point : model.points)
      keypoints.emplace_back(
          camera.project(body[point.value_or(BodyPoint::kHead)])->head<2>().homogeneous());
    EXPECT_EQ(recognize_keypoint_model({&keypoints, 1}), &model) << model.name;
  }
  Keypoints ring;
  for (int k = 0; k < 25; ++k)
    ring.emplace_back(500 * std::cos(2.4F * static_cast<float>(k)),
                      500 * std::sin(2.4F * static_cast<float>(k)), 1);
  EXPECT_EQ(recognize_keypoint_model({&ring, 1}), nullptr);
}

TriangulatedKeypoints real_triangulation(const std::string& name) {
  Progress silent;
  return triangulate_keypoints({.folder = real_data("keypoints/" + name),
                                .calibration = real_data("keypoints/Calib_qualisys.toml"),
                                .options = {.frames_per_second = 60}},
                               serial_executor(), silent);
}

std::vector<TrackedFrame> pose2sim_result(const std::string& file) {
  Progress silent;
  return read_performance(real_data("keypoints/" + file), {}, silent).frames;
}

float median_limb_distance_m(std::span<const TrackedFrame> ours, int person,
                             std::span<const TrackedFrame> theirs) {
  std::vector<float> distances;
  for (std::size_t f = 0; f < theirs.size(); ++f) {
    for (const BodyPoint joint : kLimbJoints)
      distances.push_back((ours[f].find(person)->points[index_of(joint)] -
                           theirs[f].bodies[0].points[index_of(joint)])
                              .norm());
  }
  return median(distances);
}

/// From each limb joint's projection to the nearest sure keypoint of that joint.
float median_reprojection_px(std::span<const TrackedFrame> frames) {
  std::vector<std::string> warnings;
  const std::vector<Camera> cameras =
      read_calibration(real_data("keypoints/Calib_qualisys.toml"), warnings).rig.cameras;
  const std::vector<KeypointFolder> folders =
      find_keypoint_folders(real_data("keypoints/balancing"));
  const auto& points = keypoint_models()[1].points;
  std::vector<float> errors;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Projector projector(cameras[k].color_viewpoint());
    for (const TrackedFrame& frame : frames) {
      const std::vector<Keypoints> people = read_openpose(folders[k].files.at(frame.number));
      for (const BodyPoint joint : kLimbJoints) {
        const Eigen::Vector2f pixel =
            projector.project(frame.bodies[0].points[index_of(joint)]).value().head<2>();
        float nearest = 1e6;
        for (const Keypoints& person : people) {
          const Eigen::Vector3f& keypoint =
              person[static_cast<std::size_t>(std::ranges::find(points, joint) - points.begin())];
          if (keypoint.z() >= 0.3F)
            nearest = std::min(nearest, (keypoint.head<2>() - pixel).norm());
        }
        errors.push_back(nearest);
      }
    }
  }
  return median(errors);
}

TEST(Triangulation, RealKeypointsGivePose2SimsJointsAndReprojectNoWorse) {
  SKIP_WITHOUT_REAL_DATA();
  const TriangulatedKeypoints ours = real_triangulation("balancing");
  const std::vector<TrackedFrame> theirs = pose2sim_result("balancing/pose2sim.trc");
  EXPECT_EQ(ours.model, "body25b");
  ASSERT_EQ(people_of(ours.result.frames), std::vector{0});
  ASSERT_EQ(ours.result.frames.size(), 100);
  const float apart_m = median_limb_distance_m(ours.result.frames, 0, theirs);
  const std::array errors_px = {median_reprojection_px(ours.result.frames),
                                median_reprojection_px(theirs)};
  fmt::print("{:.1f} mm apart; ours reproject to {:.1f} px, and theirs to {:.1f}\n", 1000 * apart_m,
             errors_px[0], errors_px[1]);
  EXPECT_LE(apart_m, 0.025);
  EXPECT_LE(errors_px[0], errors_px[1]);
}

TEST(Triangulation, TwoRealPeopleKeepTheirIdentities) {
  SKIP_WITHOUT_REAL_DATA();
  const std::vector<TrackedFrame> frames = real_triangulation("two-people").result.frames;
  ASSERT_EQ(people_of(frames), (std::vector{0, 1}));
  ASSERT_EQ(frames.size(), 100);
  for (std::size_t f = 0; f < frames.size(); ++f) {
    ASSERT_EQ(frames[f].bodies.size(), 2) << f;
    for (std::size_t person = 0; person < 2 && f > 0; ++person) {
      const auto hips = [&](std::size_t n) {
        return frames[n].bodies[person].points[index_of(BodyPoint::kHipCenter)];
      };
      EXPECT_LT((hips(f) - hips(f - 1)).norm(), 0.15) << f;
    }
  }
  for (const char* file : {"two-people/pose2sim-person1.trc", "two-people/pose2sim-person2.trc"}) {
    const std::vector<TrackedFrame> theirs = pose2sim_result(file);
    EXPECT_LT(std::min(median_limb_distance_m(frames, 0, theirs),
                       median_limb_distance_m(frames, 1, theirs)),
              0.05)
        << file;
  }
}

}  // namespace
}  // namespace telemesh
