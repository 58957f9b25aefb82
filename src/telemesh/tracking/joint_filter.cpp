#include "telemesh/tracking/joint_filter.h"

namespace telemesh {
Eigen::Vector3f JointFilter::update(const Eigen::Vector3f& reading, float confidence,
                                    float elapsed_s) {
  constexpr float kReadingNoiseM = 0.025F;
  constexpr float kAccelerationMPerS2 = 25;
  constexpr float kFirstSpeedMPerS = 2;
  constexpr float kReachM = 0.35F;
  constexpr float kLongestDoubtS = 0.08F;
  const float noise_m2 = kReadingNoiseM * kReadingNoiseM / confidence;

  Eigen::Matrix2f step;
  step << 1, elapsed_s, 0, 1;
  const Eigen::Vector2f push =
      kAccelerationMPerS2 * Eigen::Vector2f(elapsed_s * elapsed_s / 2, elapsed_s);
  state_ = state_ * step.transpose();
  covariance_ = step * covariance_ * step.transpose() + push * push.transpose();

  const Eigen::Vector3f surprise = reading - state_.col(0);
  doubted_s_ = surprise.norm() > kReachM ? doubted_s_ + elapsed_s : 0;
  if (!has_started_ || doubted_s_ > kLongestDoubtS) {
    state_ << reading, Eigen::Vector3f::Zero();
    covariance_ << noise_m2, 0, 0, kFirstSpeedMPerS * kFirstSpeedMPerS;
    has_started_ = true;
    doubted_s_ = 0;
  } else if (doubted_s_ == 0) {
    const Eigen::Vector2f gain = covariance_.col(0) / (covariance_(0, 0) + noise_m2);
    state_ += surprise * gain.transpose();
    covariance_ -= (gain * covariance_.row(0)).eval();
  } else {
    // The velocity may come from readings as wrong as this one.
    state_.col(1) /= 2;
  }
  return state_.col(0);
}

}  // namespace telemesh
