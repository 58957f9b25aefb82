#include <embree3/rtcore.h>

#include <algorithm>

#include "support/test_files.h"
#include "telemesh/capture/take_source.h"
#include "telemesh/geometry/topology.h"
#include "telemesh/pipelines/evaluate_take.h"
#include "telemesh/pipelines/mesh_input.h"

namespace telemesh {
namespace {

constexpr std::array<const char*, 3> kSailorTakes = {"takes/sailor-kick", "takes/sailor-hoodie",
                                                     "takes/sailor-plaid"};

ViewScores sailor_scores(const PaintOptions& paint, Method method = Method::kRefined) {
  EvaluateJob job;
  job.held_out = {"cam1", "cam3", "cam5", "cam7"};
  job.paint = paint;
  job.options.method = method;
  Progress silent;
  std::array<ViewScores, 3> scores;
  std::ranges::transform(kSailorTakes, scores.begin(), [&](const char* take) {
    return evaluate_take(open_take(real_data(take)), job, default_executor(), silent)
        .group_mean(true);
  });
  return mean_of(scores);
}

Mesh sailor_mesh(const Take& take) {
  const TakeSource source(take, std::vector<std::string>{"cam0", "cam2", "cam4", "cam6"});
  FrameGroup group;
  source.read(0, group);
  return reconstruct(source.cameras(), group.views, {}, {.appearance = Appearance::kNone});
}

TEST(RealTakes, TheDefaultMeetsItsTargetsOnHeldOutCameras) {
  SKIP_WITHOUT_REAL_DATA();
  const ViewScores scores = sailor_scores({.appearance = Appearance::kNone});
  EXPECT_LE(*scores.vre, 0.070);
  EXPECT_LE(*scores.median_mm, 3.3);
  for (const char* take : kSailorTakes) {
    Mesh mesh = sailor_mesh(open_take(real_data(take)));
    weld_vertices(mesh);
    EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold()) << take;
  }
}

TEST(RealTakes, ThePapersMethodMeetsItsTargets) {
  SKIP_WITHOUT_REAL_DATA();
  const ViewScores scores = sailor_scores({.appearance = Appearance::kNone}, Method::kFourier);
  EXPECT_LE(*scores.vre, 0.085);
  EXPECT_LE(*scores.median_mm, 3.8);
}

TEST(RealTakes, WeightedBlendingBeatsEqualWeightsAndVertexColours) {
  SKIP_WITHOUT_REAL_DATA();
  const double weighted = *sailor_scores({}).wms3im;
  EXPECT_GT(weighted, *sailor_scores({Appearance::kTexture, 0}).wms3im);
  EXPECT_GT(weighted, *sailor_scores({.appearance = Appearance::kVertexColors}).wms3im);
}

TEST(RealTakes, OneCameraGivesAClosedPersonOfHumanSize) {
  SKIP_WITHOUT_REAL_DATA();
  Progress silent;
  // A standing adult, and one from the chest up.
  for (const auto& [take, height_m] :
       {std::pair("takes/utd-swipe", 1.7), {"takes/biwi-face", 0.55}}) {
    const Mesh mesh = MeshInput(real_data(take), default_executor(), silent).read(2);
    const Eigen::Vector3f size = bounding_box(mesh.positions).sizes();
    EXPECT_TRUE(analyze_topology(mesh).is_closed_manifold()) << take;
    EXPECT_EQ(analyze_topology(mesh).components, 1U) << take;
    EXPECT_NEAR(size.y(), height_m, 0.15) << take;
    EXPECT_LT(size.z(), 0.55) << take;
  }
}

/// Depth along each pixel's ray by Embree, or 0. The lens must have no distortion.
Image<float> cast_rays(const Mesh& mesh, const Camera& camera) {
  RTCDevice device = rtcNewDevice("threads=1");
  RTCScene scene = rtcNewScene(device);
  RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  std::ranges::copy(mesh.positions, static_cast<Eigen::Vector3f*>(rtcSetNewGeometryBuffer(
                                        geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, 12,
                                        mesh.positions.size())));
  std::ranges::copy(mesh.triangles, static_cast<Triangle*>(rtcSetNewGeometryBuffer(
                                        geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, 12,
                                        mesh.triangles.size())));
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene, geometry);
  rtcCommitScene(scene);
  const Lens& lens = camera.depth;
  const Eigen::Vector3f eye = camera.world_from_depth->translation().cast<float>();
  Image<float> depth(lens.width, lens.height, 0);
  for (int y = 0; y < lens.height; ++y) {
    for (int x = 0; x < lens.width; ++x) {
      const Eigen::Vector3f d =
          (camera.world_from_depth->linear() *
           Eigen::Vector3d((x - lens.cx) / lens.fx, (y - lens.cy) / lens.fy, 1))
              .cast<float>();
      RTCRayHit query{{eye.x(), eye.y(), eye.z(), 0, d.x(), d.y(), d.z(), 0, 100, ~0U, 0, 0}, {}};
      RTCIntersectContext context;
      rtcInitIntersectContext(&context);
      rtcIntersect1(scene, &context, &query);
      if (query.ray.tfar < 100) depth(x, y) = query.ray.tfar;
    }
  }
  rtcReleaseGeometry(geometry);
  rtcReleaseScene(scene);
  rtcReleaseDevice(device);
  return depth;
}

/// By walking outward through points that are sorted by y.
double squared_distance_to_nearest(const std::vector<Eigen::Vector3d>& sorted,
                                   const Eigen::Vector3d& point) {
  const auto start =
      std::ranges::lower_bound(sorted, point.y(), {}, [](const auto& p) { return p.y(); }) -
      sorted.begin();
  double best = 1e9;
  for (const int step : {-1, 1}) {
    for (auto i = start + std::min(step, 0);
         i >= 0 && i < std::ssize(sorted) && std::pow(sorted[i].y() - point.y(), 2) < best;
         i += step) {
      best = std::min(best, (sorted[i] - point).squaredNorm());
    }
  }
  return best;
}

TEST(RealTakes, ScoresAgreeWithRayCastingWithinTwoPercent) {
  SKIP_WITHOUT_REAL_DATA();
  const Take take = open_take(real_data("takes/sailor-kick"));
  const Mesh mesh = sailor_mesh(take);
  const Camera& camera = take.rig.cameras[3];
  CameraFrame frame;
  CameraFolder(take.folder, camera).read(0, frame);
  const Image<float> cast = cast_rays(mesh, camera);
  std::vector<Eigen::Vector3d> rendered;
  std::vector<Eigen::Vector3d> captured;
  double in_both = 0;
  double in_either = 0;
  for (int y = 0; y < cast.height(); ++y) {
    for (int x = 0; x < cast.width(); ++x) {
      const Eigen::Vector3d ray((x - camera.depth.cx) / camera.depth.fx,
                                (y - camera.depth.cy) / camera.depth.fy, 1);
      const bool masked = frame.mask(x, y) > 127;
      in_both += masked && cast(x, y) > 0 ? 1 : 0;
      in_either += masked || cast(x, y) > 0 ? 1 : 0;
      if (cast(x, y) > 0) rendered.emplace_back(cast(x, y) * ray);
      if (masked && frame.depth(x, y) > 0)
        captured.emplace_back(frame.depth(x, y) * camera.depth_unit_m * ray);
    }
  }
  std::ranges::sort(rendered, {}, [](const auto& p) { return p.y(); });
  double squares = 0;
  for (const Eigen::Vector3d& point : captured)
    squares += squared_distance_to_nearest(rendered, point);

  const ViewScores ours = ViewScorer(camera).score(mesh, frame, frame.mask);
  EXPECT_NEAR(*ours.vre / (1 - in_both / in_either), 1, 0.02);
  EXPECT_NEAR(*ours.cp_rmse_mm / (1000 * std::sqrt(squares / static_cast<double>(captured.size()))),
              1, 0.02);
}

}  // namespace
}  // namespace telemesh
