#include "telemesh/animation/pose_retargeter.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "telemesh/animation/motion_space.h"
#include "telemesh/animation/shortest_turn.h"

namespace telemesh {
namespace {

/// A skeleton in one pose, in the world.
struct Stance {
  std::vector<Eigen::Affine3f> joints;
  std::vector<Eigen::Quaternionf> rotations;

  Stance(const Skeleton& skeleton, const Pose& pose) : joints(forward_kinematics(skeleton, pose)) {
    for (std::size_t j = 0; j < skeleton.size(); ++j) {
      const std::optional<std::size_t> parent = skeleton.joints()[j].parent;
      rotations.push_back(parent ? rotations[*parent] * pose[j].rotation : pose[j].rotation);
    }
  }

  [[nodiscard]] Eigen::Vector3f bone(std::size_t from, std::size_t to) const {
    return joints[to].translation() - joints[from].translation();
  }
};

/// The pose in which the motion's trunk, head and hands count as not turned.
Pose neutral_pose(const Motion& motion, const Humanoid& body) {
  Pose rest = motion.skeleton.rest_pose();
  if (is_standing(body, forward_kinematics(motion.skeleton, rest))) return rest;
  // Some programs lay every bone along one axis at rest. The tallest frame is the next best.
  std::pair<float, std::size_t> tallest = {0, 0};
  for (std::size_t frame = 0; frame < motion.frame_count; ++frame) {
    const Stance stance(motion.skeleton, motion.pose(frame));
    const float height =
        (stance.bone(body.legs[0].end, body.head) + stance.bone(body.legs[1].end, body.head))
            .norm();
    tallest = std::max(tallest, {height, frame});
  }
  return motion.pose(tallest.second);
}

/// A rest pose stands along an axis, and a slight lean of its trunk is part of its shape.
Eigen::Quaternionf upright_orientation(const Humanoid& body, const Stance& stance) {
  Eigen::Quaternionf orientation = body_orientation(body, stance.joints);
  const Eigen::Vector3f up = orientation * Eigen::Vector3f::UnitY();
  Eigen::Index axis = 0;
  if (up.cwiseAbs().maxCoeff(&axis) < 0.95F) return orientation;
  return shortest_turn(up, up[axis] * Eigen::Vector3f::Unit(axis)) * orientation;
}

/// Each joint from the hips to the chest, and how far up the trunk its bone ends, from 0 to 1.
std::vector<std::pair<std::size_t, float>> spine_of(const Skeleton& skeleton, const Humanoid& body,
                                                    const Stance& stance) {
  const Eigen::Vector3f base = stance.joints[body.hips].translation();
  const Eigen::Vector3f trunk = center_between(body.arms, stance.joints) - base;
  std::vector<std::pair<std::size_t, float>> spine = {{body.hips, 1}};
  for (const std::size_t joint : skeleton.chain(body.hips, body.chest)) {
    spine.back().second = stance.bone(body.hips, joint).dot(trunk) / trunk.squaredNorm();
    spine.emplace_back(joint, 1);
  }
  return spine;
}

/// How one joint of the character follows one of the motion.
struct Drive {
  std::size_t source = 0;
  /// The character's joint has the rotation of the motion's, times this.
  Eigen::Quaternionf offset;
  /// Turns the character's part from its rest to how the motion's lies when neutral.
  Eigen::Quaternionf alignment;
  /// For a limb's bone, the motion's joint at its far end.
  std::optional<std::size_t> source_tip = std::nullopt;
  /// And the character's, in the frame of the driven joint.
  Eigen::Vector3f tip = Eigen::Vector3f::Zero();
};

class PoseTransfer {
 public:
  PoseTransfer(const Skeleton& source, const Humanoid& source_body, const Pose& neutral,
               const Skeleton& target, const Humanoid& target_body)
      : target_(target),
        from_(source, neutral),
        to_(target, target.rest_pose()),
        source_from_target_(upright_orientation(source_body, from_) *
                            upright_orientation(target_body, to_).inverse()),
        target_up_(upright_orientation(target_body, to_) * Eigen::Vector3f::UnitY()),
        drives_(target.size()) {
    link_spine(spine_of(source, source_body, from_), spine_of(target, target_body, to_));
    link(source_body.chest, target_body.chest);
    link(source_body.hips, carrying_joint(target, target_body));
    link(source_body.neck, target_body.neck);
    link(source_body.head, target_body.head);
    for (std::size_t side = 0; side < 2; ++side) {
      link(source_body.clavicles[side], target_body.clavicles[side]);
      link(source_body.arms[side].end, target_body.arms[side].end,
           link_limb(source_body.arms[side], target_body.arms[side]));
      link_limb(source_body.legs[side], target_body.legs[side]);
      link(source_body.legs[side].end, target_body.legs[side].end);
      link(source_body.toes[side], target_body.toes[side]);
    }
  }

  /// Makes a part whose sole is flat at rest flat again where the motion's `stances` have it on the
  /// floor. Rest poses do not say how a foot stands: the CMU files' are rolled by 20 degrees.
  void level_sole(std::optional<std::size_t> joint, std::span<const Stance> stances,
                  const Eigen::Vector3f& source_up) {
    // Beyond this the performer kneels or lies, and the sole is not meant to be flat.
    constexpr float kLeastCosine = 0.4F;
    if (!joint) return;
    std::optional<Drive>& drive = drives_[*joint];
    if (!drive) return;
    Eigen::Vector3f up = Eigen::Vector3f::Zero();
    for (const Stance& stance : stances)
      up += stance.rotations[drive->source].inverse() * source_up;
    const Eigen::Vector3f sole = drive->offset * to_.rotations[*joint].inverse() * target_up_;
    if (sole.dot(up.normalized()) > kLeastCosine)
      drive->offset = shortest_turn(sole, up) * drive->offset;
  }

  /// The character's rotations for a stance of the motion. Translations stay at rest.
  [[nodiscard]] Pose follow(const Stance& source,
                            const Eigen::Quaternionf& world_from_source) const {
    Pose pose = target_.rest_pose();
    Stance now = to_;
    for (std::size_t j = 0; j < pose.size(); ++j) {
      const std::optional<std::size_t> parent = target_.joints()[j].parent;
      const Eigen::Affine3f above = parent ? now.joints[*parent] : Eigen::Affine3f::Identity();
      const auto turned = parent ? now.rotations[*parent] : Eigen::Quaternionf::Identity();
      Eigen::Quaternionf& rotation = pose[j].rotation;
      if (const std::optional<Drive>& drive = drives_[j]) {
        rotation =
            turned.inverse() * world_from_source * source.rotations[drive->source] * drive->offset;
        // Position channels and twist joints move a bone without turning the joint above it.
        if (drive->source_tip) {
          const Eigen::Vector3f aim =
              world_from_source * source.bone(drive->source, *drive->source_tip);
          rotation = shortest_turn(pose[j].affine().linear() * drive->tip,
                                   above.linear().inverse() * aim) *
                     rotation;
        }
        rotation.normalize();
      }
      now.joints[j] = above * pose[j].affine();
      now.rotations[j] = turned * rotation;
    }
    return pose;
  }

  /// A joint of a limb lies as the limb does, so it takes the alignment of the nearest that has
  /// one.
  void relink(const JointLink& wanted) {
    std::optional<Drive>& own = drives_[wanted.target];
    if (!wanted.source) return own.reset();
    if (own && own->source == wanted.source) return;
    Eigen::Quaternionf alignment = Eigen::Quaternionf::Identity();
    for (std::size_t j = 0; j < drives_.size(); ++j) {
      const std::optional<Drive>& drive = drives_[j];
      if (!drive) continue;
      if (target_.is_under(wanted.target, j) || drive->source == wanted.source)
        alignment = drive->alignment;
      if (drive->source == wanted.source) break;
    }
    link(wanted.source, wanted.target, alignment);
  }

  [[nodiscard]] std::vector<JointLink> links() const {
    std::vector<JointLink> links;
    for (std::size_t j = 0; j < drives_.size(); ++j) {
      if (const std::optional<Drive>& drive = drives_[j]) links.push_back({drive->source, j});
    }
    return links;
  }

  [[nodiscard]] const Skeleton& target() const { return target_; }
  [[nodiscard]] const Eigen::Vector3f& target_up() const { return target_up_; }

 private:
  void link(std::optional<std::size_t> source, std::optional<std::size_t> target,
            const Eigen::Quaternionf& alignment = Eigen::Quaternionf::Identity()) {
    if (!source || !target) return;
    drives_[*target] = {*source,
                        from_.rotations[*source].inverse() * alignment * source_from_target_ *
                            to_.rotations[*target],
                        alignment};
  }

  /// Returns the alignment of the lower bone.
  Eigen::Quaternionf link_limb(const Limb& source, const Limb& target) {
    const std::array from = {source.upper, source.lower, source.end};
    const std::array to = {target.upper, target.lower, target.end};
    Eigen::Quaternionf alignment = Eigen::Quaternionf::Identity();
    for (std::size_t b = 0; b < 2; ++b) {
      alignment = shortest_turn(alignment * source_from_target_ * to_.bone(to[b], to[b + 1]),
                                from_.bone(from[b], from[b + 1])) *
                  alignment;
      link(from[b], to[b], alignment);
      if (std::optional<Drive>& drive = drives_[to[b]]) {
        drive->source_tip = from[b + 1];
        drive->tip = to_.joints[to[b]].inverse() * to_.joints[to[b + 1]].translation();
      }
    }
    return alignment;
  }

  /// Each bone follows the motion's bone that is level with its middle.
  void link_spine(std::span<const std::pair<std::size_t, float>> source,
                  std::span<const std::pair<std::size_t, float>> target) {
    std::size_t level = 0;
    for (std::size_t b = 1; b < target.size(); ++b) {
      const float middle = (target[b - 1].second + target[b].second) / 2;
      while (level + 1 < source.size() && source[level].second < middle) ++level;
      link(source[level].first, target[b].first);
    }
  }

  Skeleton target_;
  Stance from_;
  Stance to_;
  Eigen::Quaternionf source_from_target_;
  Eigen::Vector3f target_up_;
  std::vector<std::optional<Drive>> drives_;
};

/// The frames in which this leg's ankle is lowest.
std::vector<Stance> planted_stances(const Motion& motion, const Limb& leg,
                                    const Eigen::Vector3f& up) {
  constexpr std::size_t kMostSamples = 400;
  std::vector<Stance> stances;
  for (std::size_t frame = 0; frame < motion.frame_count;
       frame += 1 + motion.frame_count / kMostSamples) {
    stances.emplace_back(motion.skeleton, motion.pose(frame));
  }
  std::ranges::stable_sort(stances, {}, [&](const Stance& stance) {
    return stance.joints[leg.end].translation().dot(up);
  });
  stances.erase(stances.begin() + 1 + std::ssize(stances) / 5, stances.end());
  return stances;
}

float lower_ankle_height(const Humanoid& body, std::span<const Eigen::Affine3f> joints,
                         const Eigen::Vector3f& up) {
  return std::min(joints[body.legs[0].end].translation().dot(up),
                  joints[body.legs[1].end].translation().dot(up));
}

/// Fails for a ratio that no body has.
Result<float> ratio_of_legs(const Skeleton& source, const Humanoid& source_body, const Pose& pose,
                            const Skeleton& target, const Humanoid& target_body) {
  const float ratio = leg_length(target_body, forward_kinematics(target, target.rest_pose())) /
                      leg_length(source_body, forward_kinematics(source, pose));
  if (!std::isnormal(ratio)) return Error{"the legs of one of the skeletons have no length"};
  return ratio;
}

}  // namespace

struct PoseRetargeter::Plan {
  PoseTransfer transfer;
  Skeleton source;
  Humanoid source_body;
  Humanoid target_body;
  float scale = 1;
  Eigen::Vector3f up = Eigen::Vector3f::UnitY();
  /// How much higher the character's ankles are above its soles than the source's, scaled.
  float ankle_lift = 0;
};

PoseRetargeter::PoseRetargeter(Plan plan) : plan_(std::make_shared<const Plan>(std::move(plan))) {
  const Skeleton& target = plan_->transfer.target();
  carrier_ = carrying_joint(target, plan_->target_body);
  if (const std::optional<std::size_t> parent = target.joints()[carrier_].parent)
    parent_from_world_ = forward_kinematics(target, target.rest_pose())[*parent].linear().inverse();
}

Result<PoseRetargeter> PoseRetargeter::create(const Skeleton& source, const Humanoid& source_body,
                                              const Character& character,
                                              const Humanoid& character_body) {
  const Skeleton& target = character.skeleton;
  const Pose neutral = source.rest_pose();
  const Result<float> scale = ratio_of_legs(source, source_body, neutral, target, character_body);
  if (!scale) return scale.error();
  Plan plan = {PoseTransfer(source, source_body, neutral, target, character_body), source,
               source_body, character_body, *scale};

  const std::vector<Eigen::Affine3f> rest = forward_kinematics(target, target.rest_pose());
  std::vector<Eigen::Vector3f> surface;
  skin(character, rest, surface);
  const Eigen::Vector3f& target_up = plan.transfer.target_up();
  const float ankle = lower_ankle_height(character_body, rest, target_up);
  float sole = ankle;
  for (const Eigen::Vector3f& vertex : surface) sole = std::min(sole, vertex.dot(target_up));
  plan.ankle_lift =
      ankle - sole -
      *scale * lower_ankle_height(source_body, forward_kinematics(source, neutral), plan.up);
  return PoseRetargeter(std::move(plan));
}

Result<PoseRetargeter> PoseRetargeter::create(const Motion& motion, const Humanoid& motion_body,
                                              const Skeleton& target, const Humanoid& target_body,
                                              std::span<const JointLink> overrides) {
  const Result<float> scale =
      ratio_of_legs(motion.skeleton, motion_body, motion.pose(0), target, target_body);
  if (!scale) return scale.error();
  const Eigen::Vector3f up = infer_motion_space(motion, motion_body).up;
  PoseTransfer transfer(motion.skeleton, motion_body, neutral_pose(motion, motion_body), target,
                        target_body);
  for (const JointLink& link : overrides) transfer.relink(link);
  for (std::size_t side = 0; side < 2; ++side) {
    const std::vector<Stance> planted = planted_stances(motion, motion_body.legs[side], up);
    transfer.level_sole(target_body.legs[side].end, planted, up);
    transfer.level_sole(target_body.toes[side], planted, up);
  }
  return PoseRetargeter(
      Plan{std::move(transfer), motion.skeleton, motion_body, target_body, *scale, up});
}

Pose PoseRetargeter::follow(const Pose& source_pose) const {
  const auto& [transfer, skeleton, source_body, target_body, scale, up, ankle_lift] = *plan_;
  const Eigen::Quaternionf world_from_source = shortest_turn(up, Eigen::Vector3f::UnitY());
  const Stance source(skeleton, source_pose);
  Pose pose = transfer.follow(source, world_from_source);
  const std::vector<Eigen::Affine3f> joints = forward_kinematics(transfer.target(), pose);
  Eigen::Vector3f shift =
      scale * (world_from_source * center_between(source_body.legs, source.joints)) -
      center_between(target_body.legs, joints);
  // Thighs and shins differ in proportion, so the height is taken from the feet, not the hips.
  shift.y() = scale * lower_ankle_height(source_body, source.joints, up) -
              lower_ankle_height(target_body, joints, Eigen::Vector3f::UnitY()) + ankle_lift;
  move(pose, shift);
  return pose;
}

void PoseRetargeter::move(Pose& pose, const Eigen::Vector3f& shift) const {
  pose[carrier_].translation += parent_from_world_ * shift;
}

float PoseRetargeter::scale() const { return plan_->scale; }

Eigen::Vector3f PoseRetargeter::source_up() const { return plan_->up; }

std::vector<JointLink> PoseRetargeter::links() const { return plan_->transfer.links(); }

}  // namespace telemesh
