#include "telemesh/vision/homography.h"

#include <Eigen/Cholesky>

namespace telemesh {
namespace {

Eigen::Matrix3d to_unit_spread(std::span<const Eigen::Vector2d> points) {
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  for (const Eigen::Vector2d& point : points) mean += point / points.size();
  double spread = 0;
  for (const Eigen::Vector2d& point : points) spread += (point - mean).norm();
  return (Eigen::Scaling(static_cast<double>(points.size()) / spread) * Eigen::Translation2d(-mean))
      .matrix();
}

}  // namespace

Eigen::Matrix3d fit_homography(std::span<const Eigen::Vector2d> from,
                               std::span<const Eigen::Vector2d> to) {
  const Eigen::Matrix3d unit_from = to_unit_spread(from);
  const Eigen::Matrix3d unit_to = to_unit_spread(to);
  // The middle of the points maps to a finite place, so the last entry can be 1.
  Eigen::Matrix<double, 8, 8> normal = Eigen::Matrix<double, 8, 8>::Zero();
  Eigen::Vector<double, 8> right = Eigen::Vector<double, 8>::Zero();
  for (std::size_t i = 0; i < from.size(); ++i) {
    const Eigen::Vector2d a = map_point(unit_from, from[i]);
    const Eigen::Vector2d b = map_point(unit_to, to[i]);
    for (Eigen::Index axis = 0; axis < 2; ++axis) {
      Eigen::Vector<double, 8> row = Eigen::Vector<double, 8>::Zero();
      row.segment<3>(3 * axis) = a.homogeneous();
      row.tail<2>() = -b[axis] * a;
      normal += row * row.transpose();
      right += b[axis] * row;
    }
  }
  const Eigen::Vector<double, 8> h = normal.ldlt().solve(right);
  Eigen::Matrix3d unit;
  unit << h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1;
  return unit_to.inverse() * unit * unit_from;
}

}  // namespace telemesh
