#include "telemesh/studio/virtual_studio.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numbers>

#include "studio/props.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/statistics.h"
#include "telemesh/studio/builtin_performer.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

/// With a quarter of the colour pixels along each side, to be quick.
Sensor small_sensor(std::string_view name) {
  Sensor sensor = sensor_named(name);
  sensor.color = sensor.color.scaled(0.25);
  return sensor;
}

FrameGroup frame_of(const VirtualStudio& studio, int number) {
  FrameGroup group;
  studio.read(number, group);
  return group;
}

bool same_images(const FrameGroup& a, const FrameGroup& b) {
  return std::ranges::equal(a.views, b.views, [](const CameraFrame& x, const CameraFrame& y) {
    return x.depth == y.depth && x.color == y.color && x.mask == y.mask;
  });
}

/// The depth at which a pixel's ray meets a sphere, or 0.
double depth_of_sphere(const Viewpoint& viewpoint, int x, int y, const Eigen::Vector3f& center,
                       double radius_m) {
  const auto ray = viewpoint.lens.ray_of(Eigen::Vector2d(x, y));
  if (!ray) return 0;
  const Eigen::Vector3d direction = ray->homogeneous();
  const Eigen::Vector3d local = (viewpoint.camera_from_world * center).cast<double>();
  const double nearest = direction.dot(local) / direction.squaredNorm();
  const double spare = radius_m * radius_m - (nearest * direction - local).squaredNorm();
  return spare > 0 ? nearest - std::sqrt(spare) / direction.norm() : 0;
}

class EachSensor : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(VirtualStudio, EachSensor,
                         testing::Values("kinect2", "azure", "realsense", "kinect1", "ideal"),
                         [](const auto& test) { return test.param; });

TEST_P(EachSensor, SeesABallWhereItsCalibrationSaysItIs) {
  const Eigen::Vector3f center(0.7F, 1.2F, 0.3F);
  Sensor sensor = small_sensor(GetParam());
  sensor.depth_noise = {};
  const VirtualStudio studio({.camera_count = 1, .sensor = sensor},
                             {still_performer(ball_mesh(center, 0.3F, {255, 0, 0}))},
                             serial_executor());
  const CameraFrame view = frame_of(studio, 0).views[0];
  const Camera& camera = studio.cameras()[0];

  // The rim lies between a slightly smaller and a slightly larger sphere.
  const Viewpoint depth = camera.depth_viewpoint();
  int inside = 0;
  for (int y = 0; y < depth.lens.height; y += 3) {
    for (int x = 0; x < depth.lens.width; x += 3) {
      if (depth_of_sphere(depth, x, y, center, 0.301) == 0) {
        ASSERT_FALSE(is_masked(view.mask(x, y)));
      } else if (depth_of_sphere(depth, x, y, center, 0.29) > 0) {
        ASSERT_TRUE(is_masked(view.mask(x, y)));
        ASSERT_NEAR(view.depth(x, y) * camera.depth_unit_m,
                    depth_of_sphere(depth, x, y, center, 0.3), 0.0015);
        ++inside;
      }
    }
  }
  EXPECT_GT(inside, 500);

  const Viewpoint color = camera.color_viewpoint();
  for (int y = 0; y < color.lens.height; y += 2) {
    for (int x = 0; x < color.lens.width; x += 2) {
      const bool is_red = view.color(x, y)[0] > view.color(x, y)[1] + 80;
      ASSERT_EQ(is_red, depth_of_sphere(color, x, y, center, is_red ? 0.301 : 0.299) > 0);
    }
  }
}

TEST_P(EachSensor, HasTheWholeDanceInViewOfEveryLens) {
  const VirtualStudio studio({.sensor = sensor_named(GetParam()), .with_color = false},
                             serial_executor());
  for (int frame = 0; frame < 120; frame += 10) {
    const Mesh mesh = studio.truth(frame).mesh;
    for (const Camera& camera : studio.cameras()) {
      for (const Viewpoint& viewpoint : {camera.depth_viewpoint(), camera.color_viewpoint()}) {
        const Projector projector(viewpoint);
        for (std::size_t v = 0; v < mesh.positions.size(); v += 101) {
          ASSERT_TRUE(projector.project_inside(mesh.positions[v])) << camera.name << " " << frame;
        }
      }
    }
  }
}

TEST(VirtualStudio, CamerasStandOnARingFromTheFrontTowardsPlusX) {
  const VirtualStudio studio({.camera_count = 3, .ring_radius_m = 2, .with_color = false}, {},
                             serial_executor());
  ASSERT_EQ(studio.cameras().size(), 3U);
  EXPECT_EQ(studio.cameras()[1].name, "cam1");
  EXPECT_TRUE(studio.cameras()[0].depth_viewpoint().center().isApprox(Eigen::Vector3f(0, 1.2, 2)));
  EXPECT_TRUE(studio.cameras()[1].depth_viewpoint().center().isApprox(
      Eigen::Vector3f(std::numbers::sqrt3_v<float>, 1.2, -1)));
}

TEST(VirtualStudio, AFrameDependsOnlyOnItsNumberAndTheSeed) {
  StudioOptions options = {.camera_count = 2, .sensor = small_sensor("kinect2")};
  const FrameGroup alone = frame_of(VirtualStudio(options, serial_executor()), 5);

  ThreadPool pool(4);
  const VirtualStudio busy(options, pool);
  std::vector<FrameGroup> groups(4);
  pool.for_each(groups.size(), [&](std::size_t i) {
    busy.read(40 + 20 * static_cast<int>(i), groups[i]);
    busy.read(5, groups[i]);
  });
  for (const FrameGroup& group : groups) EXPECT_TRUE(same_images(group, alone));

  options.seed = 1;
  const FrameGroup other = frame_of(VirtualStudio(options, serial_executor()), 5);
  EXPECT_TRUE(other.views[0].mask == alone.views[0].mask);
  EXPECT_FALSE(other.views[0].depth == alone.views[0].depth);
  EXPECT_FALSE(other.views[0].color == alone.views[0].color);
}

TEST(VirtualStudio, OnlyTheIdealSensorFilmsAStillSceneTheSameTwice) {
  for (const std::string_view name : {"ideal", "kinect2"}) {
    const VirtualStudio studio({.camera_count = 1, .sensor = small_sensor(name)}, {},
                               serial_executor());
    const CameraFrame first = frame_of(studio, 0).views[0];
    const CameraFrame second = frame_of(studio, 1).views[0];
    EXPECT_EQ(first.depth == second.depth, name == "ideal");
    EXPECT_EQ(first.color == second.color, name == "ideal");
  }
}

TEST(VirtualStudio, LeavingOutTheBackOfASolidPerformerChangesNoPixel) {
  const StudioOptions options = {.camera_count = 2, .sensor = small_sensor("kinect2")};
  const auto ball = std::make_shared<Character>();
  ball->mesh = ball_mesh({0.2F, 1, 1}, 0.3F, {0, 200, 0});
  ball->skeleton = *Skeleton::create({{"centre", {}, {}}});
  ball->joint_from_mesh = bind_at_rest(ball->skeleton);
  ball->weights.assign(ball->mesh.positions.size(), {{0}, {1}});
  const VirtualStudio solid(options, {std::make_shared<SkinnedPerformer>(ball, Clip{})},
                            serial_executor());
  const VirtualStudio plain(options, {still_performer(ball->mesh)}, serial_executor());
  EXPECT_TRUE(same_images(frame_of(solid, 0), frame_of(plain, 0)));
}

TEST(VirtualStudio, ColourAndMasksCanBeLeftOutOfAReusedGroup) {
  StudioOptions options = {.camera_count = 1, .sensor = small_sensor("kinect2")};
  FrameGroup group = frame_of(VirtualStudio(options, {}, serial_executor()), 45);
  const DepthImage depth = group.views[0].depth;
  options.with_color = options.with_masks = false;
  VirtualStudio(options, {}, serial_executor()).read(45, group);
  EXPECT_TRUE(group.views[0].color.empty());
  EXPECT_TRUE(group.views[0].mask.empty());
  EXPECT_TRUE(group.views[0].depth == depth);
  EXPECT_EQ(group.number, 45);
  EXPECT_EQ(group.timestamp_us, 1'500'000);
  EXPECT_EQ(group.views[0].timestamp_us, 1'500'000);
}

TEST(VirtualStudio, TheBackgroundShowsTheFloorMoreQuietlyThanAFrame) {
  const VirtualStudio studio({.camera_count = 1, .with_color = false}, {}, serial_executor());
  const Camera& camera = studio.cameras()[0];
  const Eigen::Isometry3d world_from_depth = camera.depth_from_world().inverse();
  const auto floor_error_m = [&](const DepthImage& depth) {
    std::vector<double> heights;
    for (int x = 0; x < depth.width(); ++x) {
      const Eigen::Vector2d ray = camera.depth.ray_of({x, 330}).value_or(Eigen::Vector2d::Zero());
      const Eigen::Vector3d local =
          Eigen::Vector3d(ray.x(), ray.y(), 1) * (depth(x, 330) * camera.depth_unit_m);
      heights.push_back(std::abs((world_from_depth * local).y()));
    }
    return median(heights);
  };
  const double frame_m = floor_error_m(frame_of(studio, 0).views[0].depth);
  EXPECT_LT(frame_m, 0.003);
  // Eight exposures leave 1 / sqrt(8) of the noise.
  EXPECT_NEAR(floor_error_m(studio.backgrounds().at(0)) / frame_m, 0.35, 0.1);
}

TEST(VirtualStudio, TheFloorHidesWhatIsBelowIt) {
  const StudioOptions options = {.camera_count = 1, .sensor = small_sensor("ideal")};
  const VirtualStudio buried(options, {still_performer(ball_mesh({0, -0.21F, 0}, 0.2F, {}))},
                             serial_executor());
  EXPECT_TRUE(
      same_images(frame_of(buried, 0), frame_of(VirtualStudio(options, {}, serial_executor()), 0)));
}

TEST(VirtualStudio, FilmsSeveralPerformersAndKnowsTheTruthOfEach) {
  const Mesh ball = ball_mesh({-1, 1, 0}, 0.2F, {255, 255, 255});
  const auto dancer = builtin_performer(Eigen::Affine3f(Eigen::Translation3f(1, 0, 0)));
  const VirtualStudio studio({.camera_count = 1, .with_color = false},
                             {still_performer(ball), dancer}, serial_executor());
  const StudioTruth truth = studio.truth(30);
  EXPECT_EQ(truth.mesh.triangles.size(),
            ball.triangles.size() + builtin_character()->mesh.triangles.size());
  ASSERT_EQ(truth.joints.size(), 2U);
  EXPECT_TRUE(truth.joints[0].empty());
  EXPECT_EQ(truth.joints[1].at(0).position, dancer->joints_at(1).at(0).position);

  const MaskImage mask = frame_of(studio, 30).views[0].mask;
  const Projector projector(studio.true_cameras()[0].depth_viewpoint());
  const auto is_seen = [&](const Eigen::Vector3f& point) {
    const Eigen::Vector3f pixel = projector.project(point).value_or(Eigen::Vector3f::Zero());
    return is_masked(mask(round_to_int(pixel.x()), round_to_int(pixel.y())));
  };
  EXPECT_TRUE(is_seen({-1, 1, 0}));
  EXPECT_FALSE(is_seen({0, 1, 0}));
  for (const auto& [name, position] : truth.joints[1]) EXPECT_TRUE(is_seen(position)) << name;
}

TEST(VirtualStudio, BadInputIsNamed) {
  const auto refuses = [](const char* words) {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
  };
  EXPECT_THAT([] { StudioOptions{.frame_count = 0}.validate(); }, refuses("frames"));
  EXPECT_THAT([] { StudioOptions{.frames_per_second = std::nan("")}.validate(); }, refuses("rate"));
  EXPECT_THAT([] { StudioOptions{.ring_radius_m = 2500}.validate(); }, refuses("metres"));
  EXPECT_THAT([] { StudioOptions{.sensor = {}}.validate(); }, refuses("lens"));
  EXPECT_THAT([] { sensor_named("kinect3"); }, refuses("kinect2, azure"));
  EXPECT_THAT([] { VirtualStudio({.camera_count = 0}, {}, serial_executor()); },
              refuses("cameras"));
  const VirtualStudio studio({.frame_count = 3, .camera_count = 1, .with_color = false}, {},
                             serial_executor());
  EXPECT_THAT([&] { frame_of(studio, 3); }, refuses("no frame 3"));
  EXPECT_THAT([&] { frame_of(studio, -1); }, refuses("no frame -1"));
}

}  // namespace
}  // namespace telemesh
