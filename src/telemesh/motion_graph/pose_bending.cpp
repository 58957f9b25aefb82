#include "telemesh/motion_graph/pose_bending.h"

namespace telemesh {

PoseBender::PoseBender(Skeleton skeleton, const Humanoid& body)
    : skeleton_(std::move(skeleton)), carrier_(carrying_joint(skeleton_, body)) {
  for (auto joint = skeleton_.joints()[carrier_].parent; joint;
       joint = skeleton_.joints()[*joint].parent)
    above_.push_back(*joint);
}

Pose PoseBender::moved(Pose pose, const Eigen::Isometry3f& new_from_old) const {
  Eigen::Affine3f world_from_carrier = pose[carrier_].affine();
  Eigen::Affine3f world_from_parent = Eigen::Affine3f::Identity();
  for (const std::size_t joint : above_) {
    world_from_carrier = pose[joint].affine() * world_from_carrier;
    pose[joint] = skeleton_.joints()[joint].rest;
    world_from_parent = pose[joint].affine() * world_from_parent;
  }
  const Eigen::Affine3f local = world_from_parent.inverse() * new_from_old * world_from_carrier;
  const Eigen::Matrix3f axes = local.linear().colwise().normalized();
  pose[carrier_].translation = local.translation();
  pose[carrier_].rotation = Eigen::Quaternionf(axes).normalized();
  return pose;
}

Pose PoseBender::pose_of(const Step& step, std::span<const Pose> poses) const {
  const Eigen::Isometry3f still = Eigen::Isometry3f::Identity();
  Pose pose = moved(poses[step.frame], still);
  if (const std::optional<Bend>& bend = step.bend) {
    const Pose own = moved(poses[bend->own], still);
    const Pose other = moved(poses[bend->other], bend->own_from_other.isometry());
    for (std::size_t j = 0; j < pose.size(); ++j) {
      pose[j].translation += bend->share * (other[j].translation - own[j].translation);
      pose[j].rotation *= Eigen::Quaternionf::Identity().slerp(
          bend->share, own[j].rotation.conjugate() * other[j].rotation);
      pose[j].rotation.normalize();
    }
  }
  return moved(std::move(pose), step.stretch_from_clip.isometry());
}

}  // namespace telemesh
