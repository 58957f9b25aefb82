#include "telemesh/tracking/detected_joints.h"

#include <algorithm>

namespace telemesh {
namespace {

/// The three bones of the limb below a shoulder or a hip.
std::array<float, 3> limb_bones_m(const Physique& physique, BodyPoint root) {
  if (root < BodyPoint::kLeftHip)
    return {physique.upper_arm_m, physique.forearm_m, physique.hand_m};
  return {physique.thigh_m, physique.shin_m, physique.foot_m};
}

Eigen::Vector3f trunk_upward(const TablePoints& points) {
  return (points[index_of(BodyPoint::kShoulderCenter)] - points[index_of(BodyPoint::kHipCenter)])
      .normalized();
}

}  // namespace

Physique physique_of_height(float height_m) {
  return Physique().scaled(height_m / Physique().height_m());
}

float crown_to_head_m(const Physique& physique) {
  return physique.height_m() - physique.ankle_height_m - physique.shin_m - physique.thigh_m -
         physique.trunk_m - physique.neck_m;
}

void place_trunk(const Physique& physique, const Eigen::Vector3f& head,
                 const Eigen::Vector3f& shoulder_center, const Eigen::Vector3f& up,
                 const Eigen::Vector3f& left, Detection& detection) {
  using enum BodyPoint;
  const auto set = [&](BodyPoint point, const Eigen::Vector3f& position) {
    detection.points[index_of(point)] = position;
    detection.confidence[index_of(point)] = 1;
  };
  const Eigen::Vector3f hip_center = shoulder_center - physique.trunk_m * up;
  detection.points[index_of(kHipCenter)] = hip_center;
  set(kHead, head);
  set(kShoulderCenter, shoulder_center);
  set(kSpine, (shoulder_center + hip_center) / 2);
  for (std::size_t side = 0; side < 2; ++side) {
    const Eigen::Vector3f half = (side == 0 ? 0.5F : -0.5F) * left;
    set(on_side(kLeftShoulder, side), shoulder_center + physique.shoulder_width_m * half);
    set(on_side(kLeftHip, side), hip_center + physique.hip_width_m * half);
  }
}

Midline up_to_wrist(const Midline& arm, const Physique& physique) {
  // Between a fist and an open hand.
  return without_tip(arm, 1.6F * physique.hand_m);
}

Midline up_to_ankle(const Midline& leg, const Physique& physique) {
  return without_tip(leg, 1.3F * physique.foot_m);
}

void place_limb(const Physique& physique, BodyPoint root, const Midline& line,
                const Eigen::Vector3f& tip, Detection& detection) {
  const auto [upper_m, lower_m, last_m] = limb_bones_m(physique, root);
  const std::size_t first = index_of(root);
  const Eigen::Vector3f link = link_by_lengths(line, detection.points[first], upper_m, lower_m);
  detection.points[first + 2] = link;
  detection.points[first + 4] = line.back();
  detection.points[first + 6] = line.back() + last_m * (tip - line.back()).normalized();
  const float misfit_m = std::abs((link - detection.points[first]).norm() - upper_m) +
                         std::abs((link - line.back()).norm() - lower_m);
  detection.confidence[first + 2] = detection.confidence[first + 4] =
      std::clamp(1 - 2 * misfit_m / (upper_m + lower_m), 0.1F, 1.0F);
}

void hang_limb(const Physique& physique, BodyPoint root, Detection& detection) {
  const Eigen::Vector3f up = trunk_upward(detection.points);
  std::size_t joint = index_of(root);
  for (const float bone_m : limb_bones_m(physique, root)) {
    detection.points[joint + 2] = detection.points[joint] - bone_m * up;
    joint += 2;
  }
}

float front_evidence(const TablePoints& points) {
  using enum BodyPoint;
  const Eigen::Vector3f left =
      (points[index_of(kLeftHip)] - points[index_of(kRightHip)]).normalized();
  float evidence = 0;
  for (std::size_t side = 0; side < 2; ++side) {
    const auto at = [&](BodyPoint point) { return points[index_of(on_side(point, side))]; };
    const Eigen::Vector3f thigh = (at(kLeftKnee) - at(kLeftHip)).normalized();
    const Eigen::Vector3f shin = (at(kLeftAnkle) - at(kLeftKnee)).normalized();
    const Eigen::Vector3f foot = (at(kLeftFoot) - at(kLeftAnkle)).normalized();
    // A knee turns one way about the body's left, and the foot back the other way.
    evidence += (thigh.cross(shin) - shin.cross(foot)).dot(left) / 4;
  }
  return evidence;
}

Detection with_sides_swapped(const Detection& detection) {
  Detection swapped;
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    const std::size_t other = index_of(opposite_of(static_cast<BodyPoint>(j)));
    swapped.points[j] = detection.points[other];
    swapped.confidence[j] = detection.confidence[other];
  }
  return swapped;
}

}  // namespace telemesh
