#include "telemesh/calibration/procrustes.h"

#include <Eigen/SVD>

namespace telemesh {

Eigen::Isometry3d solve_procrustes(std::span<const Eigen::Vector3d> from,
                                   std::span<const Eigen::Vector3d> to) {
  Eigen::Vector3d from_mean = Eigen::Vector3d::Zero();
  Eigen::Vector3d to_mean = Eigen::Vector3d::Zero();
  for (std::size_t i = 0; i < from.size(); ++i) {
    from_mean += from[i] / from.size();
    to_mean += to[i] / to.size();
  }
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
  for (std::size_t i = 0; i < from.size(); ++i) {
    covariance += (to[i] - to_mean) * (from[i] - from_mean).transpose();
  }
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(covariance,
                                              Eigen::ComputeFullU | Eigen::ComputeFullV);
  Eigen::Matrix3d u = svd.matrixU();
  if (u.determinant() * svd.matrixV().determinant() < 0) u.col(2) *= -1;
  Eigen::Isometry3d pose(Eigen::Matrix3d(u * svd.matrixV().transpose()));
  pose.translation() = to_mean - pose.linear() * from_mean;
  return pose;
}

}  // namespace telemesh
