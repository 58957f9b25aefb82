#include "telemesh/tracking/x_pose.h"

#include <algorithm>

#include "telemesh/core/statistics.h"
#include "telemesh/tracking/detected_joints.h"

namespace telemesh {
namespace {

/// Of a bone's length: between left and right, and from frame to frame.
constexpr float kXPoseTolerance = 0.15F;
constexpr float kLeastBendM = 0.06F;
constexpr std::size_t kHeightsKept = 300;

bool measures_agree(float a_m, float b_m) {
  return std::abs(a_m - b_m) <= kXPoseTolerance * std::max(a_m, b_m);
}

/// The lengths of the two bones of a limb whose line runs from its root to its end.
Eigen::Vector2f two_bones_m(const Midline& limb, float upper_share) {
  const Eigen::Vector3f link = link_by_bend(limb);
  const Eigen::Vector3f chord = limb.back() - limb.front();
  const Eigen::Vector2f bones_m((link - limb.front()).norm(), (limb.back() - link).norm());
  const bool is_bent = (link - limb.front()).cross(chord.normalized()).norm() >= kLeastBendM;
  return is_bent ? bones_m
                 : Eigen::Vector2f(chord.norm() * Eigen::Vector2f(upper_share, 1 - upper_share));
}

/// The rest of a line, from its first point that `is_outside`. It keeps the last in any case.
template <typename Test>
Midline from_first(const Midline& line, Test is_outside) {
  return {std::find_if(line.begin(), line.end() - 1, is_outside), line.end()};
}

}  // namespace

std::optional<Physique> measure_x_pose(const VolumeFigure& figure) {
  const Torso& torso = figure.torso;
  if (!figure.are_legs_apart || torso.up.y() < 0.9F) return std::nullopt;
  Physique physique = physique_of_height(figure.height_m);
  const auto out_m = [&](const Eigen::Vector3f& point) {
    return std::abs((point - torso.shoulder_center).dot(torso.across));
  };
  const auto up_m = [&](const Eigen::Vector3f& point) {
    return (point - torso.shoulder_center).dot(torso.up);
  };

  std::array<Eigen::Vector4f, 2> bones_m;
  std::array<Eigen::Vector3f, 2> shoulders;
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& whole_arm = figure.arms[side];
    if (!whole_arm) return std::nullopt;
    // Limbs begin where they leave the trunk's box.
    const Midline arm = from_first(up_to_wrist(*whole_arm, physique), [&](const auto& point) {
      return out_m(point) >= torso.half_width_m;
    });
    Midline leg = from_first(up_to_ankle(figure.legs[side], physique),
                             [&](const auto& point) { return up_m(point) <= -physique.trunk_m; });
    const bool is_spread = out_m(arm.back()) > physique.shoulder_width_m &&
                           up_m(arm.back()) > -0.1F && out_m(leg.back()) > physique.hip_width_m;
    if (!is_spread) return std::nullopt;
    // The tree forks too low to show the hips.
    leg.front() = torso.shoulder_center - physique.trunk_m * torso.up +
                  (side == 0 ? 0.5F : -0.5F) * physique.hip_width_m * torso.across;
    shoulders[side] = arm.front();
    bones_m[side] << two_bones_m(
        arm, physique.upper_arm_m / (physique.upper_arm_m + physique.forearm_m)),
        two_bones_m(leg, physique.thigh_m / (physique.thigh_m + physique.shin_m));
  }
  for (int bone = 0; bone < 4; ++bone) {
    if (!measures_agree(bones_m[0][bone], bones_m[1][bone])) return std::nullopt;
  }
  const Eigen::Vector4f mean_m = (bones_m[0] + bones_m[1]) / 2;
  physique.shoulder_width_m = (shoulders[0] - shoulders[1]).norm();
  physique.upper_arm_m = mean_m[0];
  physique.forearm_m = mean_m[1];
  physique.thigh_m = mean_m[2];
  physique.shin_m = mean_m[3];
  return physique;
}

Physique XPoseCalibration::update(const VolumeFigure& figure) {
  if (measured_) return *measured_;
  if (const auto seen = measure_x_pose(figure)) {
    const bool repeats =
        run_.empty() || std::ranges::all_of(Physique::measures(), [&](auto measure) {
          return measures_agree(*seen.*measure, run_.front().*measure);
        });
    if (!repeats) run_.clear();
    run_.push_back(*seen);
  } else {
    run_.clear();
  }
  if (run_.size() == kFramesNeeded) {
    Physique mean = Physique().scaled(0);
    for (const Physique& one : run_) {
      for (const auto measure : Physique::measures()) mean.*measure += one.*measure / kFramesNeeded;
    }
    measured_ = mean;
    return mean;
  }
  if (heights_m_.size() < kHeightsKept) heights_m_.push_back(figure.height_m);
  return physique_of_height(median(heights_m_));
}

}  // namespace telemesh
