#include "telemesh/broadcast/standing.h"

namespace telemesh {

Eigen::Isometry3f floor_from_world(const Mesh& mesh, const Stage& stage,
                                   std::span<const Camera> cameras) {
  constexpr float kHighestJumpM = 1;
  Eigen::Isometry3f pose = Eigen::Isometry3f::Identity();
  if (mesh.positions.empty()) return pose;
  Eigen::Vector3f center = Eigen::Vector3f::Zero();
  for (const Eigen::Vector3f& position : mesh.positions) center += position;
  center /= static_cast<float>(mesh.positions.size());

  const Eigen::Vector3f up =
      stage.floor ? stage.floor->plane.normal().eval() : Eigen::Vector3f::UnitY();
  float floor_m = std::numeric_limits<float>::max();
  for (const Eigen::Vector3f& position : mesh.positions)
    floor_m = std::min(floor_m, up.dot(position));
  if (stage.floor && floor_m + stage.floor->plane.offset() < kHighestJumpM) {
    floor_m = -stage.floor->plane.offset();
  }

  // The world's front is +Z, but only a side that some camera sees is worth showing.
  Eigen::Vector3f front = -Eigen::Vector3f::UnitZ();
  for (const Camera& camera : cameras) {
    const Eigen::Vector3f toward = (camera.depth_viewpoint().center() - center).normalized();
    if (toward.z() >= front.z()) front = toward;
  }
  Eigen::Vector3f right = up.cross(front);
  if (right.norm() < 1e-3F) right = up.unitOrthogonal();
  right.normalize();
  pose.linear() << right.transpose(), up.transpose(), right.cross(up).transpose();
  pose.translation() = -(pose.linear() * center);
  pose.translation().y() = -floor_m;
  return pose;
}

}  // namespace telemesh
