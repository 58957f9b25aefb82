#include "telemesh/tracking/joint_filter.h"

namespace telemesh {
Eigen::Vector3f JointFilter::update(const Eigen::Vector3f& reading, float confidence,
                                    float elapsed_s) {
  constexpr float kReadingNoiseM = 0.025F;
  constexpr float kAccelerationMPerS2 = 25;
  constexpr float kFirstSpeedMPerS = 2;
  constexpr float kReachM = 0.35F;
  constexpr int kMostMisses = 2;
  const float noise_m2 = kReadingNoiseM * kReadingNoiseM / confidence;

  Eigen::Matrix2f step;
  step << 1, elapsed_s, 0, 1;
  const Eigen::Vector2f push =
      kAccelerationMPerS2 * Eigen::Vector2f(elapsed_s * elapsed_s / 2, elapsed_s);
  state_ = state_ * step.transpose();
  covariance_ = step * covariance_ * step.transpose() + push * push.transpose();

  const Eigen::Vector3f surprise = reading - state_.col(0);
  misses_ = surprise.norm() > kReachM + 3 * push[0] ? misses_ + 1 : 0;
  if (!has_started_ || misses_ > kMostMisses) {
    state_ << reading, Eigen::Vector3f::Zero();
    covariance_ << noise_m2, 0, 0, kFirstSpeedMPerS * kFirstSpeedMPerS;
    has_started_ = true;
    misses_ = 0;
  } else if (misses_ == 0) {
    const Eigen::Vector2f gain = covariance_.col(0) / (covariance_(0, 0) + noise_m2);
    state_ += surprise * gain.transpose();
    covariance_ -= (gain * covariance_.row(0)).eval();
  }
  return state_.col(0);
}

}  // namespace telemesh
