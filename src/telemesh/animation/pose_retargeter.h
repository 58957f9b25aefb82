#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"
#include "telemesh/animation/motion.h"

namespace telemesh {

/// A joint of a character, and the joint of a motion that it turns with.
struct JointLink {
  /// Absent for a joint that keeps its rest pose.
  std::optional<std::size_t> source;
  std::size_t target = 0;

  bool operator==(const JointLink&) const = default;
};

/// Turns one pose of a source into one pose of a character. It looks at no other frame, so it
/// serves live skeletons too, and it keeps no reference to what it was made from.
///
/// Arms and legs point exactly as the source's do, whatever the two rest poses. The character must
/// stand in its rest pose. Making one fails if either body has legs of no length.
class PoseRetargeter {
 public:
  /// For a source with +Y up that stands at rest with flat soles at y = 0, as body_skeleton() does.
  /// When its soles are at some height, the character's are at scale() times that.
  static Result<PoseRetargeter> create(const Skeleton& source, const Humanoid& source_body,
                                       const Character& character, const Humanoid& character_body);

  /// For the poses of a recorded motion without false frames, which tell which way is up and how
  /// its feet stand. The floor is left to lifts_onto_floor(). `overrides` replace the links that
  /// the two bodies imply, or add to them.
  static Result<PoseRetargeter> create(const Motion& motion, const Humanoid& motion_body,
                                       const Skeleton& target, const Humanoid& target_body,
                                       std::span<const JointLink> overrides = {});

  /// In the character's units, with +Y up, and at scale() times the source's place. Scaling the
  /// posed character by 1 / scale() about the origin puts it where the source is, at its size.
  [[nodiscard]] Pose follow(const Pose& source_pose) const;

  /// Shifts the whole of a pose of the character, in the world.
  void move(Pose& pose, const Eigen::Vector3f& shift) const;

  /// The length of the character's legs over that of the source's.
  [[nodiscard]] float scale() const;
  [[nodiscard]] Eigen::Vector3f source_up() const;
  /// The joints that move, in the character's order.
  [[nodiscard]] std::vector<JointLink> links() const;

 private:
  struct Plan;

  explicit PoseRetargeter(Plan plan);

  std::shared_ptr<const Plan> plan_;
  std::size_t carrier_ = 0;
  Eigen::Matrix3f parent_from_world_ = Eigen::Matrix3f::Identity();
};

}  // namespace telemesh
