#include "telemesh/pipelines/surface_tracker.h"

#include <numbers>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/tracking/fit_tracker.h"

namespace telemesh {

void SurfaceTracker::surround(const Eigen::AlignedBox3f& box) {
  constexpr int kCameras = 4;
  constexpr double kPixelM = 0.012;
  const Eigen::Vector3f room_m(1.2F, 0.4F, 1.2F);
  sight_ = {box.min() - room_m, box.max() + room_m};
  const Eigen::Vector3d size = sight_.sizes().cast<double>().cwiseMin(12);
  const double width_m = std::max(size.x(), size.z());
  const double distance_m = 2 * width_m;
  // What is nearest looks a third larger.
  const auto pixels = [&](double meters) { return static_cast<int>(1.34 * meters / kPixelM); };
  const Eigen::Vector3d center = sight_.center().cast<double>();
  cameras_.assign(kCameras, {});
  for (int k = 0; k < kCameras; ++k) {
    const double angle = 2 * std::numbers::pi * k / kCameras;
    cameras_[k].depth = Lens::pinhole(pixels(width_m), pixels(size.y()), distance_m / kPixelM);
    cameras_[k].world_from_depth = world_from_camera_looking_at(
        center + distance_m * Eigen::Vector3d(std::sin(angle), 0, std::cos(angle)), center);
  }
  tracker_ = make_fit_tracker(cameras_);
  group_.views.assign(kCameras, {});
}

std::vector<TrackedBody> SurfaceTracker::track(const Surface& surface, std::int64_t timestamp_us) {
  shape_.surface = surface;
  shape_.mesh = triangulate(surface);
  if (shape_.mesh.triangles.empty()) return {};
  const Eigen::AlignedBox3f box = bounding_box(shape_.mesh.positions);
  if (!tracker_ || !sight_.contains(box)) surround(box);
  group_.timestamp_us = timestamp_us;
  shape_.masks.clear();
  Rasterizer rasterizer(0);
  for (std::size_t k = 0; k < cameras_.size(); ++k) {
    const Camera& camera = cameras_[k];
    CameraFrame& view = group_.views[k];
    view.depth.assign(camera.depth.width, camera.depth.height, 0);
    view.mask.assign(camera.depth.width, camera.depth.height, 0);
    shape_.masks.push_back(&view.mask);
    Viewpoint part = camera.depth_viewpoint();
    const PixelRect rect = pixels_of(box, part);
    if (rect.empty()) continue;
    part.lens = part.lens.cropped(rect);
    const Raster& raster = rasterizer.draw(shape_.mesh, part, Faces::kFrontOnly);
    for (int y = 0; y < rect.height; ++y) {
      for (int x = 0; x < rect.width; ++x) {
        view.depth(rect.x + x, rect.y + y) = static_cast<std::uint16_t>(
            std::lround(std::min(raster(x, y).depth_m / camera.depth_unit_m, 65535.0)));
        view.mask(rect.x + x, rect.y + y) = raster(x, y).hit() ? 255 : 0;
      }
    }
  }
  return tracker_->track(group_, shape_);
}

}  // namespace telemesh
