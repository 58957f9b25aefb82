#include "telemesh/animation/skeleton.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace telemesh {

Result<Skeleton> Skeleton::create(std::vector<Joint> joints) {
  for (std::size_t j = 0; j < joints.size(); ++j) {
    const auto& [name, parent, rest] = joints[j];
    if (parent && *parent >= j) {
      return Error{fmt::format("joint {} ({}) has joint {} as its parent, which is not before it",
                               j, name, *parent)};
    }
    if (!rest.translation.allFinite() || !rest.scale.allFinite() || !is_rotation(rest.rotation)) {
      return Error{fmt::format(
          "joint {} ({}) needs a finite rest transform with a rotation of unit length", j, name)};
    }
  }
  Skeleton skeleton;
  skeleton.joints_ = std::move(joints);
  return skeleton;
}

std::optional<std::size_t> Skeleton::find(std::string_view name) const {
  const auto joint = std::ranges::find(joints_, name, &Joint::name);
  if (joint == joints_.end()) return std::nullopt;
  return static_cast<std::size_t>(joint - joints_.begin());
}

Pose Skeleton::rest_pose() const {
  Pose pose(joints_.size());
  std::ranges::transform(joints_, pose.begin(), &Joint::rest);
  return pose;
}

bool Skeleton::is_under(std::size_t joint, std::size_t ancestor) const {
  return fork_of(joint, ancestor) == ancestor;
}

std::optional<std::size_t> Skeleton::fork_of(std::size_t a, std::size_t b) const {
  while (a != b) {
    std::size_t& later = a > b ? a : b;
    const std::optional<std::size_t> parent = joints_[later].parent;
    if (!parent) return std::nullopt;
    later = *parent;
  }
  return a;
}

std::vector<std::size_t> Skeleton::chain(std::size_t ancestor, std::size_t joint) const {
  std::vector<std::size_t> links;
  for (std::optional<std::size_t> j = joint; j && *j > ancestor; j = joints_[*j].parent) {
    links.push_back(*j);
  }
  std::ranges::reverse(links);
  return links;
}

std::vector<Eigen::Affine3f> forward_kinematics(const Skeleton& skeleton, const Pose& pose) {
  std::vector<Eigen::Affine3f> world_from_joint(skeleton.size());
  for (std::size_t j = 0; j < skeleton.size(); ++j) {
    const std::optional<std::size_t> parent = skeleton.joints()[j].parent;
    world_from_joint[j] = parent ? world_from_joint[*parent] * pose[j].affine() : pose[j].affine();
  }
  return world_from_joint;
}

}  // namespace telemesh
