#include "open3d_peer.h"

#include <open3d/Open3DConfig.h>
#include <open3d/camera/PinholeCameraIntrinsic.h>
#include <open3d/geometry/PointCloud.h>
#include <open3d/geometry/RGBDImage.h>
#include <open3d/geometry/TriangleMesh.h>
#include <open3d/pipelines/integration/ScalableTSDFVolume.h>

#include "telemesh/core/stage_times.h"

namespace telemesh::bench {
namespace {

namespace o3d = open3d::geometry;

/// Masked, in metres, through the same lens without its distortion.
o3d::Image pinhole_depth(const Camera& camera, const CameraFrame& frame) {
  const Lens& lens = camera.depth;
  o3d::Image depth;
  depth.Prepare(lens.width, lens.height, 1, sizeof(float));
  for (int y = 0; y < lens.height; ++y) {
    for (int x = 0; x < lens.width; ++x) {
      const Eigen::Vector2i from = lens.pixel_of({(x - lens.cx) / lens.fx, (y - lens.cy) / lens.fy})
                                       .array()
                                       .round()
                                       .cast<int>();
      const bool counts =
          frame.mask.contains(from.x(), from.y()) && is_masked(frame.mask(from.x(), from.y()));
      *depth.PointerAt<float>(x, y) =
          counts ? static_cast<float>(frame.depth(from.x(), from.y()) * camera.depth_unit_m) : 0;
    }
  }
  return depth;
}

TimedMesh from_open3d(const o3d::TriangleMesh& theirs, double ms) {
  TimedMesh ours{{}, ms};
  for (const Eigen::Vector3d& v : theirs.vertices_)
    ours.mesh.positions.emplace_back(v.cast<float>());
  for (const Eigen::Vector3i& t : theirs.triangles_) {
    const Eigen::Matrix<std::uint32_t, 3, 1> indices = t.cast<std::uint32_t>();
    ours.mesh.triangles.push_back({indices[0], indices[1], indices[2]});
  }
  return ours;
}

}  // namespace

struct Open3dPeer::Inputs {
  std::vector<o3d::RGBDImage> images;
  std::vector<open3d::camera::PinholeCameraIntrinsic> lenses;
  std::vector<Eigen::Matrix4d> depth_from_world;
  o3d::PointCloud points;
};

Open3dPeer::Open3dPeer(const Views& views) : inputs_(std::make_unique<Inputs>()) {
  for (std::size_t k = 0; k < views.cameras.size(); ++k) {
    const Camera& camera = views.cameras[k];
    const Lens& lens = camera.depth;
    inputs_->images.emplace_back(o3d::Image(), pinhole_depth(camera, views.frames[k]));
    inputs_->lenses.emplace_back(lens.width, lens.height, lens.fx, lens.fy, lens.cx, lens.cy);
    inputs_->depth_from_world.push_back(camera.depth_from_world().matrix());
    const auto with_strays = o3d::PointCloud::CreateFromDepthImage(
        inputs_->images[k].depth_, inputs_->lenses[k], inputs_->depth_from_world[k]);
    const auto points = std::get<0>(with_strays->RemoveStatisticalOutliers(12, 1));
    points->EstimateNormals();
    points->OrientNormalsTowardsCameraLocation(camera.depth_viewpoint().center().cast<double>());
    inputs_->points += *points;
  }
}

Open3dPeer::~Open3dPeer() = default;

TimedMesh Open3dPeer::tsdf(double voxel_m) const {
  namespace integration = open3d::pipelines::integration;
  const Stopwatch stopwatch;
  integration::ScalableTSDFVolume volume(voxel_m, 3 * voxel_m,
                                         integration::TSDFVolumeColorType::NoColor);
  for (std::size_t k = 0; k < inputs_->images.size(); ++k) {
    volume.Integrate(inputs_->images[k], inputs_->lenses[k], inputs_->depth_from_world[k]);
  }
  const std::shared_ptr<o3d::TriangleMesh> mesh = volume.ExtractTriangleMesh();
  return from_open3d(*mesh, stopwatch.elapsed_ms());
}

TimedMesh Open3dPeer::poisson(int depth, bool on_all_cores) const {
  const Stopwatch stopwatch;
  const auto result = o3d::TriangleMesh::CreateFromPointCloudPoisson(
      inputs_->points, depth, 0, 1.1F, false, on_all_cores ? -1 : 1);
  return from_open3d(*std::get<0>(result), stopwatch.elapsed_ms());
}

std::string Open3dPeer::version() { return OPEN3D_VERSION; }

}  // namespace telemesh::bench
