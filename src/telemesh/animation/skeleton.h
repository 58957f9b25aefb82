#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/transform.h"
#include "telemesh/core/result.h"

namespace telemesh {

struct Joint {
  /// Need not be unique, since files do not promise it.
  std::string name;
  /// Absent for a root, whose parent is the world.
  std::optional<std::size_t> parent;
  /// parent_from_joint, at rest.
  Transform rest;
};

/// parent_from_joint for each joint of a skeleton, in its order.
using Pose = std::vector<Transform>;

/// One or more trees of joints, with every parent before its children. Whatever places a joint is a
/// joint too, whether or not it moves a vertex: a glTF node above a skin, or a BVH end site.
class Skeleton {
 public:
  Skeleton() = default;

  /// Refuses a parent that does not come before its child, and a rest transform that is not finite
  /// or whose rotation is not of unit length.
  static Result<Skeleton> create(std::vector<Joint> joints);

  [[nodiscard]] std::span<const Joint> joints() const { return joints_; }
  [[nodiscard]] std::size_t size() const { return joints_.size(); }

  /// The first joint with exactly this name.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

  [[nodiscard]] Pose rest_pose() const;

  /// Whether `joint` is `ancestor`, or hangs from it.
  [[nodiscard]] bool is_under(std::size_t joint, std::size_t ancestor) const;

  /// The lowest joint that both are under. Nothing for joints of different trees.
  [[nodiscard]] std::optional<std::size_t> fork_of(std::size_t a, std::size_t b) const;

  /// The joints below `ancestor` that lead down to `joint`, and `joint` itself.
  [[nodiscard]] std::vector<std::size_t> chain(std::size_t ancestor, std::size_t joint) const;

 private:
  std::vector<Joint> joints_;
};

/// world_from_joint for each joint. `pose` must have one transform for each.
std::vector<Eigen::Affine3f> forward_kinematics(const Skeleton& skeleton, const Pose& pose);

}  // namespace telemesh
