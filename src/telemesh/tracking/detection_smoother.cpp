#include "telemesh/tracking/detection_smoother.h"

#include "telemesh/animation/body_from_points.h"
#include "telemesh/tracking/detected_joints.h"

namespace telemesh {
TrackedBody DetectionSmoother::follow(Detection detection, const Physique& physique,
                                      std::int64_t timestamp_us) {
  constexpr float kLongestPauseS = 0.3F;
  constexpr float kFading = 0.8F;
  constexpr float kSurelyBackwards = -0.3F;
  const float elapsed_s = std::max(static_cast<float>(timestamp_us - last_us_) * 1e-6F, 0.0F);
  if (elapsed_s > kLongestPauseS) *this = {};

  const auto left_of = [](const TablePoints& points) -> Eigen::Vector3f {
    return points[index_of(BodyPoint::kLeftShoulder)] - points[index_of(BodyPoint::kRightShoulder)];
  };
  if (last_ && left_of(detection.points).dot(left_of(last_->points)) < 0)
    detection = with_sides_swapped(detection);
  front_ = kFading * front_ + front_evidence(detection.points);
  if (front_ < kSurelyBackwards) {
    detection = with_sides_swapped(detection);
    *this = {};
    front_ = -kSurelyBackwards;
  }

  TrackedBody body;
  body.physique = physique;
  body.confidence = detection.confidence;
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    // Guesses go through the filters too, so that they move with the joints beside them.
    constexpr float kGuess = 0.3F;
    body.points[j] = filters_[j].update(
        detection.points[j], body.confidence[j] > 0 ? body.confidence[j] : kGuess, elapsed_s);
  }
  body.pose = pose_from_points(body.points, body.confidence, last_ ? &last_->pose : nullptr);
  // What was not found is drawn as the pose has it.
  const TablePoints posed = table_points(physique, bone_frames(physique, body.pose));
  for (std::size_t j = index_of(BodyPoint::kLeftElbow); j < kTableJointCount; ++j) {
    if (body.confidence[j] == 0) body.points[j] = body.points[j - 2] + posed[j] - posed[j - 2];
  }
  body.points[index_of(BodyPoint::kHipCenter)] = body.pose.position;
  last_ = body;
  last_us_ = timestamp_us;
  return body;
}

}  // namespace telemesh
