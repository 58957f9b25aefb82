#include "telemesh/evaluation/pose_errors.h"

#include <numbers>

namespace telemesh {

PoseError worst_pose_error(std::span<const Camera> found, std::span<const Camera> truth) {
  const auto landmarks_of = [](std::span<const Camera> cameras) {
    Eigen::Matrix3Xd points(3, 6 * cameras.size());
    for (Eigen::Index i = 0; i < points.cols(); ++i) {
      points.col(i) = cameras[static_cast<std::size_t>(i / 6)].world_from_depth.value() *
                      Eigen::Vector3d((i % 2 == 0 ? 1.0 : -1.0) * Eigen::Vector3d::Unit(i % 3));
    }
    return points;
  };
  const Eigen::Isometry3d true_from_found(
      Eigen::umeyama(landmarks_of(found), landmarks_of(truth), false));
  PoseError worst;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const Eigen::Isometry3d error =
        truth[k].depth_from_world() * true_from_found * *found[k].world_from_depth;
    worst.angle_deg = std::max(worst.angle_deg,
                               Eigen::AngleAxisd(error.linear()).angle() * 180 / std::numbers::pi);
    worst.position_mm = std::max(worst.position_mm, 1000 * error.translation().norm());
  }
  return worst;
}

}  // namespace telemesh
