#include "telemesh/calibration/floor.h"

#include "telemesh/reconstruction/stage.h"

namespace telemesh {

std::optional<FloorView> find_floor(const FirstGuess& evidence, std::size_t camera,
                                    const Eigen::Vector3d& up) {
  CameraFrame frame;
  if (camera < evidence.backgrounds.size()) frame.depth = evidence.backgrounds[camera];
  for (const std::vector<CameraFrame>& views : evidence.instants) {
    if (frame.depth.empty()) frame = views[camera];
  }
  Camera upright = evidence.cameras[camera];
  upright.world_from_depth = upright_from(up, Eigen::Vector3d::Zero());
  const std::optional<StagePlane> floor = find_stage({&upright, 1}, {&frame, 1}, {}).floor;
  if (!floor) return std::nullopt;

  const Eigen::Matrix3f depth_from_upright = upright.depth_from_world().linear().cast<float>();
  FloorView view{{depth_from_upright * floor->plane.normal(), floor->plane.offset()}, {}};
  const int step = std::max(1, static_cast<int>(upright.depth.fx / 60));
  for (int y = 0; y < frame.depth.height(); y += step) {
    for (int x = 0; x < frame.depth.width(); x += step) {
      if (frame.depth(x, y) == 0 || (!frame.mask.empty() && is_masked(frame.mask(x, y)))) continue;
      const std::optional<Eigen::Vector2d> ray = upright.depth.ray_of(Eigen::Vector2d(x, y));
      if (!ray) continue;
      const Eigen::Vector3f point =
          (Eigen::Vector3d(ray->homogeneous()) * (frame.depth(x, y) * upright.depth_unit_m))
              .cast<float>();
      if (view.plane.absDistance(point) < floor->thickness_m) view.points.push_back(point);
    }
  }
  return view;
}

Eigen::Isometry3d upright_from(const Eigen::Vector3d& up, const Eigen::Vector3d& origin) {
  const Eigen::Vector3d axis = up.cross(Eigen::Vector3d::UnitY());
  const Eigen::AngleAxisd turn(std::atan2(axis.norm(), up.y()),
                               axis.norm() > 0 ? axis.normalized() : Eigen::Vector3d::UnitX());
  return turn * Eigen::Translation3d(-origin);
}

}  // namespace telemesh
