#include "telemesh/studio/figure_dance.h"

#include <array>
#include <numbers>
#include <vector>

#include "telemesh/animation/two_bone_ik.h"
#include "telemesh/studio/figure_rig.h"
#include "telemesh/studio/sculpting.h"

// Time is in beats, of which the dance has eight, and angles are in degrees. A foot lands on each
// odd half beat: left, right, right, left, and the same again.

namespace telemesh {
namespace {

constexpr int kBeats = 8;
constexpr int kPosesPerBeat = 30;
constexpr double kBeatsPerSecond = 2;

/// A value on each beat.
using BeatKeys = std::array<float, kBeats>;

/// A Catmull-Rom spline that repeats.
float on_beat(const BeatKeys& keys, float beat) {
  const int whole = floor_to_int(beat);
  const float t = beat - static_cast<float>(whole);
  const auto key = [&](int i) {
    return keys[static_cast<std::size_t>(whole + i + kBeats) % kBeats];
  };
  return std::lerp(key(0), key(1), ramp(0, 1, t)) +
         t * (1 - t) * ((1 - t) * (key(1) - key(-1)) - t * (key(2) - key(0))) / 2;
}

/// A cosine that peaks at beat 0.
float swing(float beat, float period_beats) {
  return std::cos(2 * std::numbers::pi_v<float> * beat / period_beats);
}

/// Positive yaw turns to the figure's left, pitch bows, and roll leans to its right.
Eigen::Quaternionf turned(float yaw_deg, float pitch_deg, float roll_deg) {
  constexpr float kRadians = std::numbers::pi_v<float> / 180;
  return Eigen::AngleAxisf(kRadians * yaw_deg, Eigen::Vector3f::UnitY()) *
         Eigen::AngleAxisf(kRadians * pitch_deg, Eigen::Vector3f::UnitX()) *
         Eigen::AngleAxisf(kRadians * roll_deg, Eigen::Vector3f::UnitZ());
}

/// Where the ball of a foot stands, from a beat until its next step.
struct Footprint {
  float landing_beat;
  float x_m;
  float z_m;
  float yaw_deg;
  /// A foot that only touches keeps its heel up.
  float heel_deg;
};

/// The first is the last again, one dance earlier.
using Footprints = std::array<Footprint, 5>;

constexpr Footprints kLeftFootprints = {{{-0.25F, 0.02F, 0.07F, -4, 26},
                                         {0.75F, 0.23F, 0.11F, 14, 0},
                                         {3.75F, 0.02F, 0.1F, 10, 26},
                                         {4.75F, 0.26F, 0.03F, 34, 0},
                                         {7.75F, 0.02F, 0.07F, -4, 26}}};
constexpr Footprints kRightFootprints = {{{-1.25F, -0.21F, 0.08F, -16, 0},
                                          {1.75F, 0.01F, 0.09F, -2, 26},
                                          {2.75F, -0.2F, 0.11F, -12, 0},
                                          {5.75F, 0.04F, 0.12F, 18, 26},
                                          {6.75F, -0.21F, 0.08F, -16, 0}}};

struct FootPlace {
  Eigen::Vector3f ball_m;
  float yaw_deg;
  float heel_deg;
  /// From 0 on the floor to 1 at the top of a step.
  float flight;
};

FootPlace foot_place(const Footprints& prints, float beat) {
  constexpr float kStepBeats = 0.7F;
  // The heel is still coming down for a while after the ball has landed.
  constexpr float kSettleBeats = 0.3F;
  if (beat >= prints.back().landing_beat + kSettleBeats) beat -= kBeats;
  std::size_t next = 1;
  while (next + 1 < prints.size() && beat >= prints[next].landing_beat + kSettleBeats) ++next;
  const Footprint& from = prints[next - 1];
  const Footprint& to = prints[next];
  const float since_landing = beat - to.landing_beat;
  const float share = ramp(-kStepBeats, 0, since_landing);
  const float flight = bump(since_landing, -kStepBeats / 2, kStepBeats / 2 + 0.04F);
  const float rising = ramp(-kStepBeats - (from.heel_deg > 0 ? 0 : 0.45F), -0.55F, since_landing);
  const float heel_deg = std::lerp(std::lerp(from.heel_deg, 26.0F, rising), to.heel_deg,
                                   ramp(-0.45F, kSettleBeats, since_landing));
  return {{std::lerp(from.x_m, to.x_m, share), 0.04F * flight, std::lerp(from.z_m, to.z_m, share)},
          std::lerp(from.yaw_deg, to.yaw_deg, share),
          heel_deg,
          flight};
}

/// The turn that takes a bone and its hinge from where they rest to where they are wanted.
Eigen::Quaternionf aim_bone(const Eigen::Vector3f& rest_bone, const Eigen::Vector3f& rest_hinge,
                            const Eigen::Vector3f& bone, const Eigen::Vector3f& hinge) {
  const auto frame = [](const Eigen::Vector3f& along, const Eigen::Vector3f& across) {
    Eigen::Matrix3f axes;
    axes.col(0) = along.normalized();
    axes.col(1) = along.cross(across).normalized();
    axes.col(2) = axes.col(0).cross(axes.col(1));
    return axes;
  };
  return Eigen::Quaternionf(frame(bone, hinge) * frame(rest_bone, rest_hinge).transpose());
}

Eigen::Vector3f rest_bone(LimbJoint from, LimbJoint to, BodySide side) {
  return rest_position(to, side) - rest_position(from, side);
}

void pose_trunk(float beat, Pose& pose) {
  // Positive while the weight is on the left foot.
  const auto weight = [&](float delay) { return swing(beat - 1.7F - delay, 4); };
  const float bounce = swing(beat - 0.45F, 1);
  // The hips sink while the feet are apart.
  const float spread = 0.5F + 0.5F * swing(beat - 0.8F, 2);
  const float yaw_deg = on_beat({-12, 0, 6, 0, 2, 24, 30, -4}, beat);
  Transform& hips = pose[joint_index(TrunkJoint::kHips)];
  hips.translation = {on_beat({-0.13F, 0.1F, 0.15F, -0.08F, -0.13F, 0.1F, 0.15F, -0.08F}, beat),
                      0.941F + 0.01F * bounce - 0.012F * spread,
                      on_beat({0, 0.01F, 0.02F, 0.02F, 0.02F, -0.01F, -0.02F, 0}, beat)};
  hips.rotation = turned(yaw_deg, 2, 4 * weight(0));
  pose[joint_index(TrunkJoint::kSpine)].rotation =
      turned(4 * weight(0), 0.5F - bounce, -3.5F * weight(0.1F));
  pose[joint_index(TrunkJoint::kChest)].rotation =
      turned(5 * weight(0.1F), -1.5F - bounce, -3 * weight(0.3F));
  // The eyes stay near the audience while the body turns.
  const float look_deg = -0.25F * yaw_deg - 3 * weight(0.1F);
  const float nod_deg = -1.5F * swing(beat - 0.6F, 1);
  pose[joint_index(TrunkJoint::kNeck)].rotation = turned(look_deg, 1 + nod_deg, weight(0.4F));
  pose[joint_index(TrunkJoint::kHead)].rotation = turned(look_deg, nod_deg - 2, 3 * weight(0.6F));
}

void pose_leg(BodySide side, float beat, Pose& pose) {
  const FootPlace place =
      foot_place(side == BodySide::kLeft ? kLeftFootprints : kRightFootprints, beat);
  const Eigen::Quaternionf foot = turned(place.yaw_deg, place.heel_deg, 0);
  const Eigen::Quaternionf toes = turned(place.yaw_deg, 0.6F * place.flight * place.heel_deg, 0);
  const Eigen::Vector3f ankle = place.ball_m +
                                Eigen::Vector3f(0, rest_position(LimbJoint::kToes, side).y(), 0) -
                                foot * rest_bone(LimbJoint::kFoot, LimbJoint::kToes, side);

  const Transform& hips = pose[joint_index(TrunkJoint::kHips)];
  const Eigen::Vector3f hip =
      hips.affine() * pose[joint_index(LimbJoint::kThigh, side)].translation;
  const Eigen::Vector3f rest_thigh = rest_bone(LimbJoint::kThigh, LimbJoint::kShin, side);
  const Eigen::Vector3f rest_shin = rest_bone(LimbJoint::kShin, LimbJoint::kFoot, side);
  const Eigen::Vector3f pole =
      (turned(place.yaw_deg, 0, 0).slerp(0.4F, hips.rotation)) * Eigen::Vector3f::UnitZ();
  const LimbDirections leg =
      solve_two_bone_ik(ankle - hip, rest_thigh.norm(), rest_shin.norm(), pole);
  const Eigen::Quaternionf thigh =
      aim_bone(rest_thigh, Eigen::Vector3f::UnitX(), leg.upper, leg.hinge);
  const Eigen::Quaternionf shin =
      aim_bone(rest_shin, Eigen::Vector3f::UnitX(), leg.lower, leg.hinge);

  pose[joint_index(LimbJoint::kThigh, side)].rotation = hips.rotation.conjugate() * thigh;
  pose[joint_index(LimbJoint::kShin, side)].rotation = thigh.conjugate() * shin;
  pose[joint_index(LimbJoint::kFoot, side)].rotation = shin.conjugate() * foot;
  pose[joint_index(LimbJoint::kToes, side)].rotation = foot.conjugate() * toes;
}

/// A left arm, relative to the chest. With all angles 0 it hangs straight, palm to the thigh.
struct ArmAngles {
  float shrug_deg;
  float forward_deg;
  float out_deg;
  /// Turns a bent forearm away from the body.
  float twist_deg;
  float elbow_deg;
  /// Turns the palm of a bent arm down.
  float pronation_deg;
  /// Towards the back of the hand, and towards the thumb.
  float wrist_back_deg;
  float wrist_side_deg;
};

ArmAngles arm_angles(BodySide side, float beat) {
  const float phase = side == BodySide::kLeft ? beat + 2 : beat;
  const float ahead = swing(phase - 1.75F, 4);
  const float follow = swing(phase - 2, 4);
  const float vigour = on_beat({0.8F, 0.5F, 0.4F, 0.5F, 0.8F, 1, 1, 1}, beat);
  const float pump = swing(beat - 0.65F, 1);
  const float wave = side == BodySide::kRight
                         ? ramp(-0.9F, 0.6F, beat) * ramp(4.5F, 3, beat) + ramp(7.1F, 8.6F, beat)
                         : 0;
  const auto blend = [&](float dancing, float waving) { return std::lerp(dancing, waving, wave); };
  // The hand rises in front of the body before it moves out.
  const auto blend_late = [&](float dancing, float waving) {
    return std::lerp(dancing, waving, wave * wave);
  };
  return {.shrug_deg = blend(-4 + pump, 6),
          .forward_deg = blend(2 + 24 * vigour * ahead, 36),
          .out_deg = blend_late(21 - ahead, 46 + 3 * swing(beat, 1)),
          .twist_deg = blend_late(-9 + 3 * vigour * follow, 33 - 9 * swing(beat, 1)),
          .elbow_deg = blend(32 + vigour * (42 + 24 * follow + 6 * pump), 104 + 8 * swing(beat, 1)),
          .pronation_deg = blend(10, 62),
          .wrist_back_deg = blend(4 + 8 * swing(phase - 2.3F, 4), 16),
          .wrist_side_deg = blend(-4, 14 * swing(beat - 0.12F, 1))};
}

void pose_arm(BodySide side, float beat, Pose& pose) {
  const ArmAngles arm = arm_angles(side, beat);
  // Turns of a hanging arm are carried over to the A-pose.
  const Eigen::Quaternionf hang = turned(0, 0, -kArmSpreadDeg);
  const auto set = [&](LimbJoint joint, Eigen::Quaternionf left) {
    if (side == BodySide::kRight) left.vec().tail<2>() *= -1;
    pose[joint_index(joint, side)].rotation = left;
  };
  const Eigen::Quaternionf shrug = turned(-0.12F * arm.forward_deg, 0, arm.shrug_deg);
  set(LimbJoint::kClavicle, shrug);
  // Linear blending pinches a twisted joint, so each twist is shared between the bone's two ends.
  const Eigen::Quaternionf upper_twist = turned(arm.twist_deg / 2, 0, 0);
  set(LimbJoint::kUpperArm,
      shrug.conjugate() * turned(0, -arm.forward_deg, arm.out_deg) * upper_twist * hang);
  const Eigen::Quaternionf lower_twist = turned(-arm.pronation_deg / 2, 0, 0);
  set(LimbJoint::kForearm,
      hang.conjugate() * upper_twist * turned(0, -arm.elbow_deg, 0) * lower_twist * hang);
  set(LimbJoint::kHand,
      hang.conjugate() * lower_twist * turned(0, -arm.wrist_side_deg, arm.wrist_back_deg) * hang);
}

}  // namespace

Clip figure_dance() {
  std::vector<Pose> poses(kBeats * kPosesPerBeat + 1, figure_skeleton().rest_pose());
  for (std::size_t i = 0; i < poses.size(); ++i) {
    const float beat = static_cast<float>(i) / kPosesPerBeat;
    pose_trunk(beat, poses[i]);
    for (const BodySide side : {BodySide::kLeft, BodySide::kRight}) {
      pose_leg(side, beat, poses[i]);
      pose_arm(side, beat, poses[i]);
    }
  }
  return clip_from_poses("dance", poses, kPosesPerBeat * kBeatsPerSecond);
}

}  // namespace telemesh
