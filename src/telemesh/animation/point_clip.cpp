#include "telemesh/animation/point_clip.h"

namespace telemesh {

FloorMove align_frames(std::span<const PointFrame> a, std::span<const PointFrame> b) {
  Eigen::Vector3d sum_a = Eigen::Vector3d::Zero();
  Eigen::Vector3d sum_b = Eigen::Vector3d::Zero();
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  double count = 0;
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k) {
    for (std::size_t j = 0; j < kTableJointCount; ++j) {
      if (!a[k].present[j] || !b[k].present[j]) continue;
      const Eigen::Vector3d from = a[k].points[j].cast<double>();
      const Eigen::Vector3d to = b[k].points[j].cast<double>();
      sum_a += from;
      sum_b += to;
      products += from * to.transpose();
      ++count;
    }
  }
  if (count == 0) return {};
  const Eigen::Matrix3d p = products - sum_a * sum_b.transpose() / count;
  const double yaw_rad = std::atan2(p(2, 0) - p(0, 2), p(0, 0) + p(2, 2));
  Eigen::Vector3d shift =
      (sum_b - Eigen::AngleAxisd(yaw_rad, Eigen::Vector3d::UnitY()) * sum_a) / count;
  shift.y() = 0;
  return {static_cast<float>(yaw_rad), shift.cast<float>()};
}

}  // namespace telemesh
