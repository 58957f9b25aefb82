#include "telemesh/studio/figure_rig.h"

#include <array>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "telemesh/studio/sculpting.h"

namespace telemesh {
namespace {

// The sine of kArmSpreadDeg, and its cosine too.
constexpr float kArmSine = std::numbers::sqrt2_v<float> / 2;
constexpr std::array<float, 3> kShoulderM = {0.178F, 1.402F, -0.02F};

struct Landmark {
  const char* name;
  std::array<float, 3> position_m;
};

constexpr std::array<float, 3> along_arm(float distance_m) {
  return {kShoulderM[0] + kArmSine * distance_m, kShoulderM[1] - kArmSine * distance_m,
          kShoulderM[2]};
}

constexpr std::array<Landmark, 6> kTrunkLandmarks = {{{"Hips", {0, 0.96F, -0.005F}},
                                                      {"Spine", {0, 1.08F, -0.02F}},
                                                      {"Spine1", {0, 1.24F, -0.03F}},
                                                      {"Neck", {0, 1.48F, -0.03F}},
                                                      {"Head", {0, 1.59F, -0.005F}},
                                                      {"HeadTop_End", {0, 1.74F, 0}}}};

constexpr std::array<Landmark, 10> kLeftLandmarks = {{{"Shoulder", {0.025F, 1.43F, 0.01F}},
                                                      {"Arm", kShoulderM},
                                                      {"ForeArm", along_arm(kElbowM)},
                                                      {"Hand", along_arm(kWristM)},
                                                      {"HandMiddle1", along_arm(kWristM + 0.09F)},
                                                      {"UpLeg", {0.088F, 0.915F, 0}},
                                                      {"Leg", {0.104F, 0.5F, 0.005F}},
                                                      {"Foot", {0.12F, 0.09F, -0.02F}},
                                                      {"ToeBase", {0.12F, 0.028F, 0.115F}},
                                                      {"Toe_End", {0.12F, 0.028F, 0.18F}}}};

std::size_t parent_of(LimbJoint joint, BodySide side) {
  if (joint == LimbJoint::kClavicle) return joint_index(TrunkJoint::kChest);
  if (joint == LimbJoint::kThigh) return joint_index(TrunkJoint::kHips);
  return joint_index(joint, side) - 1;
}

}  // namespace

std::size_t joint_index(TrunkJoint joint) { return static_cast<std::size_t>(joint); }

std::size_t joint_index(LimbJoint joint, BodySide side) {
  return kTrunkLandmarks.size() + static_cast<std::size_t>(side) * kLeftLandmarks.size() +
         static_cast<std::size_t>(joint);
}

Eigen::Vector3f rest_position(TrunkJoint joint) {
  return Eigen::Vector3f(kTrunkLandmarks[joint_index(joint)].position_m.data());
}

Eigen::Vector3f rest_position(LimbJoint joint, BodySide side) {
  const auto [x, y, z] = kLeftLandmarks[static_cast<std::size_t>(joint)].position_m;
  return {side == BodySide::kLeft ? x : -x, y, z};
}

Skeleton figure_skeleton() {
  std::vector<Joint> joints;
  std::vector<Eigen::Vector3f> positions;
  const auto add = [&](std::string name, std::optional<std::size_t> parent,
                       const Eigen::Vector3f& position) {
    const Eigen::Vector3f offset =
        parent ? Eigen::Vector3f(position - positions[*parent]) : position;
    joints.push_back({std::move(name), parent, {.translation = offset}});
    positions.push_back(position);
  };
  for (std::size_t j = 0; j < kTrunkLandmarks.size(); ++j) {
    add(kTrunkLandmarks[j].name, j > 0 ? std::optional(j - 1) : std::nullopt,
        rest_position(static_cast<TrunkJoint>(j)));
  }
  for (const BodySide side : {BodySide::kLeft, BodySide::kRight}) {
    for (std::size_t j = 0; j < kLeftLandmarks.size(); ++j) {
      const auto joint = static_cast<LimbJoint>(j);
      add(std::string(side == BodySide::kLeft ? "Left" : "Right") + kLeftLandmarks[j].name,
          parent_of(joint, side), rest_position(joint, side));
    }
  }
  return *Skeleton::create(std::move(joints));
}

SkinWeights figure_weights(const Eigen::Vector3f& point) {
  // Everything starts on the hips, and each joint takes a share from the one before it.
  std::array<float, kTrunkLandmarks.size() + 2 * kLeftLandmarks.size()> weights = {1};
  const auto pass_on = [&](std::size_t from, std::size_t to, float share) {
    weights[to] += share * weights[from];
    weights[from] *= 1 - share;
  };
  const std::size_t hips = joint_index(TrunkJoint::kHips);
  const std::size_t spine = joint_index(TrunkJoint::kSpine);
  const std::size_t chest = joint_index(TrunkJoint::kChest);
  const std::size_t neck = joint_index(TrunkJoint::kNeck);
  const BodySide side = point.x() >= 0 ? BodySide::kLeft : BodySide::kRight;
  const auto own = [&](LimbJoint joint) { return joint_index(joint, side); };
  const float x = std::abs(point.x());
  const float y = point.y();
  const float z = point.z();

  const Eigen::Vector3f arm = arm_coordinates(point);
  pass_on(hips, own(LimbJoint::kUpperArm),
          ramp(-0.05F, 0.09F, arm.y()) * ramp(-0.095F, -0.045F, arm.x()));
  pass_on(own(LimbJoint::kUpperArm), own(LimbJoint::kForearm),
          ramp(-0.04F, 0.04F, arm.y() - kElbowM));
  pass_on(own(LimbJoint::kForearm), own(LimbJoint::kHand), ramp(-0.025F, 0.02F, arm.y() - kWristM));

  const float legs = ramp(0.98F, 0.8F, y);
  // The crotch and the shirt's tail follow both thighs, so that they do not tear.
  const float reach = 0.05F + 0.07F * ramp(0.8F, 0.88F, y);
  const float shared = ramp(reach, -reach, x) * ramp(0.68F, 0.78F, y);
  const BodySide other = side == BodySide::kLeft ? BodySide::kRight : BodySide::kLeft;
  pass_on(hips, own(LimbJoint::kThigh), legs);
  pass_on(own(LimbJoint::kThigh), joint_index(LimbJoint::kThigh, other), shared);
  pass_on(own(LimbJoint::kThigh), own(LimbJoint::kShin), ramp(0.56F, 0.44F, y));
  pass_on(own(LimbJoint::kShin), own(LimbJoint::kFoot), ramp(0.14F, 0.07F, y));
  // The sole bends wholly behind the ball, so that a raised heel pushes nothing into the floor.
  pass_on(own(LimbJoint::kFoot), own(LimbJoint::kToes), ramp(0.075F, 0.115F, z));

  pass_on(hips, spine, ramp(0.98F, 1.14F, y));
  pass_on(spine, chest, ramp(1.14F, 1.3F, y));
  // The slope keeps the chin with the head, and the collar with the chest.
  const float up_neck = y + 0.45F * z;
  pass_on(chest, neck, ramp(1.47F, 1.53F, up_neck));
  pass_on(neck, joint_index(TrunkJoint::kHead), ramp(1.505F, 1.56F, up_neck));
  pass_on(chest, own(LimbJoint::kClavicle), ramp(0.05F, 0.16F, x) * ramp(1.3F, 1.42F, y));
  return strongest_weights(weights);
}

Eigen::Vector3f arm_coordinates(const Eigen::Vector3f& point) {
  const float out = std::abs(point.x()) - kShoulderM[0];
  const float up = point.y() - kShoulderM[1];
  return {kArmSine * (out + up), kArmSine * (out - up), point.z() - kShoulderM[2]};
}

}  // namespace telemesh
