#include "telemesh/playback/avatar.h"

#include "telemesh/animation/pose_retargeter.h"
#include "telemesh/animation/stray_weights.h"

namespace telemesh {

Result<Avatar> Avatar::create(Character character) {
  const Result<Humanoid> body = find_humanoid(character.skeleton);
  if (!body) return body.error();
  drop_stray_weights(*body, character);
  Avatar avatar(std::move(character), *body);
  const Result<AvatarPose> trial = avatar.follow({}, Eigen::Isometry3f::Identity());
  if (!trial) return trial.error();
  return avatar;
}

Result<AvatarPose> Avatar::follow(const TrackedBody& person,
                                  const Eigen::Isometry3f& floor_from_world) const {
  const Skeleton source = body_skeleton(person.physique);
  const Result<PoseRetargeter> retargeter =
      PoseRetargeter::create(source, body_humanoid(), character_, body_);
  if (!retargeter) return retargeter.error();
  BodyPose on_floor = person.pose;
  on_floor.position = floor_from_world * on_floor.position;
  on_floor.rotations[0] =
      (Eigen::Quaternionf(floor_from_world.linear()) * on_floor.rotations[0]).normalized();
  return AvatarPose{retargeter->follow(skeleton_pose(source, on_floor)),
                    Eigen::Affine3f(floor_from_world.inverse()).scale(1 / retargeter->scale())};
}

AvatarPose Avatar::at_rest() const {
  AvatarPose rest{character_.skeleton.rest_pose()};
  const float leg = leg_length(body_, forward_kinematics(character_.skeleton, rest.pose));
  if (leg < 0.2F || leg > 2)
    rest.world_from_character.scale((Physique().thigh_m + Physique().shin_m) / leg);
  return rest;
}

std::vector<Eigen::Vector3f> Avatar::bone_ends(const AvatarPose& pose) const {
  const std::vector<Eigen::Affine3f> joints = forward_kinematics(character_.skeleton, pose.pose);
  std::vector<Eigen::Vector3f> ends;
  const auto chain = [&](std::initializer_list<std::size_t> along) {
    for (const std::size_t* to = along.begin() + 1; to != along.end(); ++to) {
      for (const std::size_t end : {to[-1], to[0]})
        ends.emplace_back(pose.world_from_character * joints[end].translation());
    }
  };
  chain({body_.hips, body_.chest, body_.head});
  for (const Limb& arm : body_.arms) chain({body_.chest, arm.upper, arm.lower, arm.end});
  for (const Limb& leg : body_.legs) chain({body_.hips, leg.upper, leg.lower, leg.end});
  return ends;
}

Mesh Avatar::mesh(const AvatarPose& pose) const {
  Mesh posed = posed_mesh(character_, pose.pose);
  for (Eigen::Vector3f& position : posed.positions) position = pose.world_from_character * position;
  return posed;
}

void Avatar::thin_out() {
  constexpr std::size_t kEnoughVertices = 4000;
  const Mesh mesh = std::exchange(character_.mesh, {});
  const std::vector<SkinWeights> weights = std::exchange(character_.weights, {});
  for (std::size_t v = 0; v < weights.size(); v += 1 + weights.size() / kEnoughVertices) {
    character_.mesh.positions.push_back(mesh.positions[v]);
    character_.weights.push_back(weights[v]);
  }
}

}  // namespace telemesh
