#pragma once

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// The same person in the same pose, somewhere else.
inline TrackedBody moved_body(TrackedBody body, const Eigen::Isometry3f& new_from_old) {
  for (Eigen::Vector3f& point : body.points) point = new_from_old * point;
  body.pose.position = new_from_old * body.pose.position;
  body.pose.rotations[0] = Eigen::Quaternionf(new_from_old.linear()) * body.pose.rotations[0];
  return body;
}

/// From a pose of a body_skeleton().
inline BodyPose body_pose_of(const Pose& pose) {
  BodyPose own;
  own.position = pose[0].translation;
  for (std::size_t b = 0; b < kBoneCount; ++b) own.rotations[b] = pose[b].rotation;
  return own;
}

}  // namespace telemesh
