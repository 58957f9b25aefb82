#include "telemesh/animation/body_points.h"

#include <algorithm>

namespace telemesh {
namespace {

/// The box, along the body's axes, of a joint and the vertices that mostly follow it.
Eigen::AlignedBox3f box_of_part(const Character& character, std::size_t joint,
                                std::span<const Eigen::Affine3f> body_from_joint,
                                std::span<const Eigen::Vector3f> positions) {
  Eigen::AlignedBox3f box(body_from_joint[joint].translation());
  for (std::size_t v = 0; v < positions.size(); ++v) {
    const auto& [joints, weights] = character.weights[v];
    float share = 0;
    for (std::size_t slot = 0; slot < joints.size(); ++slot) {
      if (character.skeleton.is_under(joints[slot], joint)) share += weights[slot];
    }
    if (share > 0.5F) box.extend(positions[v]);
  }
  return box;
}

Eigen::Vector3f within_box(const Eigen::AlignedBox3f& box, float left, float up, float forward) {
  return box.min() + Eigen::Vector3f(left, up, forward).cwiseProduct(box.sizes());
}

}  // namespace

BodyMarkers::BodyMarkers(const Character& character, const Humanoid& body) {
  const Skeleton& skeleton = character.skeleton;
  std::vector<Eigen::Affine3f> rest = forward_kinematics(skeleton, skeleton.rest_pose());
  const Eigen::Quaternionf body_from_world = body_orientation(body, rest).inverse();
  for (Eigen::Affine3f& joint : rest) joint = body_from_world * joint;
  std::vector<Eigen::Vector3f> positions;
  skin(character, rest, positions);

  const auto fix = [&](BodyPoint point, std::size_t joint, const Eigen::Vector3f& position) {
    joints_[static_cast<std::size_t>(point)] = joint;
    offsets_[point] = rest[joint].inverse() * position;
  };
  const Eigen::Vector3f shoulders = center_between(body.arms, rest);
  const Eigen::Vector3f hips = center_between(body.legs, rest);
  const Eigen::Vector3f waist = (shoulders + hips) / 2;
  std::size_t vertebra = body.hips;
  for (const std::size_t joint : skeleton.chain(body.hips, body.chest)) {
    if (rest[joint].translation().y() <= waist.y()) vertebra = joint;
  }
  const Eigen::AlignedBox3f head = box_of_part(character, body.head, rest, positions);
  fix(BodyPoint::kShoulderCenter, body.chest, shoulders);
  fix(BodyPoint::kHipCenter, body.hips, hips);
  fix(BodyPoint::kSpine, vertebra, waist);
  fix(BodyPoint::kHead, body.head, head.center());
  fix(BodyPoint::kNose, body.head, within_box(head, 0.5F, 0.38F, 1));

  for (std::size_t side = 0; side < 2; ++side) {
    const auto own = [&](BodyPoint left) { return side == 0 ? left : opposite_of(left); };
    const auto outward = [&](float share) { return side == 0 ? share : 1 - share; };
    const Limb& arm = body.arms[side];
    const Limb& leg = body.legs[side];
    for (const auto& [point, joint] : {std::pair(BodyPoint::kLeftShoulder, arm.upper),
                                       {BodyPoint::kLeftElbow, arm.lower},
                                       {BodyPoint::kLeftWrist, arm.end},
                                       {BodyPoint::kLeftHip, leg.upper},
                                       {BodyPoint::kLeftKnee, leg.lower},
                                       {BodyPoint::kLeftAnkle, leg.end}}) {
      fix(own(point), joint, rest[joint].translation());
    }
    const Eigen::AlignedBox3f foot = box_of_part(character, leg.end, rest, positions);
    const std::size_t toes = body.toes[side].value_or(leg.end);
    fix(own(BodyPoint::kLeftHand), arm.end,
        box_of_part(character, arm.end, rest, positions).center());
    fix(own(BodyPoint::kLeftFoot), leg.end,
        toes != leg.end ? rest[toes].translation() : within_box(foot, 0.5F, 0.2F, 0.72F));
    fix(own(BodyPoint::kLeftEye), body.head, within_box(head, outward(0.68F), 0.53F, 0.86F));
    fix(own(BodyPoint::kLeftEar), body.head, within_box(head, outward(0.97F), 0.46F, 0.45F));
    fix(own(BodyPoint::kLeftBigToe), toes, within_box(foot, outward(0.35F), 0.15F, 0.95F));
    fix(own(BodyPoint::kLeftSmallToe), toes, within_box(foot, outward(0.85F), 0.15F, 0.82F));
    fix(own(BodyPoint::kLeftHeel), leg.end, within_box(foot, outward(0.4F), 0.15F, 0.05F));
  }
}

BodyPoints BodyMarkers::locate(std::span<const Eigen::Affine3f> world_from_joint) const {
  BodyPoints points;
  for (std::size_t p = 0; p < kBodyPointCount; ++p) {
    points.positions[p] = world_from_joint[joints_[p]] * offsets_.positions[p];
  }
  using enum BodyPoint;
  points[kShoulderCenter] = (points[kLeftShoulder] + points[kRightShoulder]) / 2;
  points[kHipCenter] = (points[kLeftHip] + points[kRightHip]) / 2;
  return points;
}

}  // namespace telemesh
