#pragma once

#include <Eigen/Core>

namespace telemesh {

/// A Kalman filter for a point that keeps its velocity (Alexiadis et al. 2017, IV-A-6). It passes
/// over a reading that is out of reach, and starts again from there if more follow.
class JointFilter {
 public:
  /// The position, given a reading `elapsed_s` after the last. `confidence` is above 0.
  Eigen::Vector3f update(const Eigen::Vector3f& reading, float confidence, float elapsed_s);

 private:
  /// Position and velocity.
  Eigen::Matrix<float, 3, 2> state_ = Eigen::Matrix<float, 3, 2>::Zero();
  /// The same along every axis.
  Eigen::Matrix2f covariance_ = Eigen::Matrix2f::Zero();
  bool has_started_ = false;
  float doubted_s_ = 0;
};

}  // namespace telemesh
