#pragma once

#include <gtest/gtest.h>

#include "support/analytic_scene.h"
#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// Someone of the default physique whose hips are at the origin, facing +Z.
struct CapsulePerson {
  BodyPose pose;

  /// Arms are raised from the level, legs spread from the vertical. Angles are in radians.
  static CapsulePerson standing(float arms_up, float elbows, float legs_out, float knees) {
    CapsulePerson person;
    for (std::size_t side = 0; side < 2; ++side) {
      const Eigen::Vector3f outward(0, 0, side == 0 ? 1 : -1);
      const auto rotation = [&](Bone left) -> auto& {
        return person.pose.rotations[index_of(on_side(left, side))];
      };
      rotation(Bone::kLeftUpperArm) = Eigen::AngleAxisf(arms_up, outward);
      rotation(Bone::kLeftForearm) = Eigen::AngleAxisf(elbows, outward);
      rotation(Bone::kLeftThigh) = Eigen::AngleAxisf(legs_out, outward) *
                                   Eigen::AngleAxisf(-knees / 2, Eigen::Vector3f::UnitX());
      rotation(Bone::kLeftShin) = Eigen::AngleAxisf(knees, Eigen::Vector3f::UnitX());
    }
    return person;
  }

  static Solid capsule(const Eigen::Vector3f& a, const Eigen::Vector3f& b, float radius_m) {
    return [=](const Eigen::Vector3f& p) {
      return (p - a - std::clamp((p - a).dot(b - a) / (b - a).squaredNorm(), 0.0F, 1.0F) * (b - a))
                 .norm() -
             radius_m;
    };
  }

  static Solid box(const Eigen::Vector3f& size_m) {
    return [=](const Eigen::Vector3f& p) { return (p.cwiseAbs() - size_m / 2).maxCoeff(); };
  }

  [[nodiscard]] TablePoints points(const Physique& physique = {}) const {
    return table_points(physique, bone_frames(physique, pose));
  }

  [[nodiscard]] Solid solid(const Physique& physique = {}) const {
    using enum BodyPoint;
    const TablePoints joints = points(physique);
    const auto at = [&](BodyPoint point, std::size_t side = 0) {
      return joints[index_of(on_side(point, side))];
    };
    std::vector<Solid> parts = {ball(at(kHead), 0.105F),
                                capsule(at(kShoulderCenter), at(kHead), 0.055F),
                                capsule(at(kLeftShoulder), at(kRightShoulder), 0.055F)};
    const Eigen::Vector3f top = at(kShoulderCenter) + 0.1F * (at(kHipCenter) - at(kShoulderCenter));
    for (const float share : {-0.35F, 0.0F, 0.35F}) {
      const Eigen::Vector3f aside = share * (at(kLeftHip) - at(kRightHip));
      parts.push_back(capsule(top + aside, at(kHipCenter) + aside, share == 0 ? 0.105F : 0.095F));
    }
    for (std::size_t side = 0; side < 2; ++side) {
      for (const auto& [from, radius_m] : {std::pair(kLeftShoulder, 0.045F),
                                           {kLeftElbow, 0.037F},
                                           {kLeftWrist, 0.037F},
                                           {kLeftHip, 0.075F},
                                           {kLeftKnee, 0.05F},
                                           {kLeftAnkle, 0.037F}}) {
        parts.push_back(capsule(at(from, side), at(from, side + 2), radius_m));
      }
    }
    // Far from the person, one ball is quicker than all the parts.
    return [all = union_of(parts), around = ball(pose.position, 1.25F)](const Eigen::Vector3f& p) {
      return around(p) > 0.05F ? around(p) : all(p);
    };
  }
};

/// Expects that `count` joints have confidence, and that each is this near to the truth.
inline void expect_joints_near(const TablePoints& points,
                               const std::array<float, kTableJointCount>& confidence,
                               const TablePoints& truth, int count, float bound_m) {
  EXPECT_EQ(std::ranges::count_if(confidence, [](float value) { return value > 0; }), count);
  for (std::size_t j = 0; j < kTableJointCount; ++j) {
    EXPECT_TRUE(points[j].allFinite()) << kTableJointNames[j];
    EXPECT_LT(confidence[j] > 0 ? (points[j] - truth[j]).norm() : 0, bound_m)
        << kTableJointNames[j];
  }
}

}  // namespace telemesh
