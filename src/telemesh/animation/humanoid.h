#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "telemesh/animation/skeleton.h"

namespace telemesh {

/// The joints of an arm or a leg, as indices into a skeleton. Each is under the one before.
struct Limb {
  /// The shoulder or the hip.
  std::size_t upper = 0;
  /// The elbow or the knee.
  std::size_t lower = 0;
  /// The wrist or the ankle.
  std::size_t end = 0;

  bool operator==(const Limb&) const = default;
};

/// Which joints of a skeleton are which parts of a human body. Pairs are left, then right.
struct Humanoid {
  /// Where the legs and the spine part.
  std::size_t hips = 0;
  /// Where the arms part.
  std::size_t chest = 0;
  std::optional<std::size_t> neck;
  std::size_t head = 0;
  std::array<std::optional<std::size_t>, 2> clavicles;
  std::array<Limb, 2> arms;
  std::array<Limb, 2> legs;
  /// The balls of the feet.
  std::array<std::optional<std::size_t>, 2> toes;

  bool operator==(const Humanoid&) const = default;
};

/// Finds the body by its joints' names, in the conventions of Mixamo, MotionBuilder, Unreal, Unity,
/// VRM, Blender, Biped, Daz, SMPL and Kinect, or else by the shape of its rest pose. Where the
/// names are a mirror's, as in some Kinect recordings, the toes decide which side is left. The
/// error names the bones that were not found.
Result<Humanoid> find_humanoid(const Skeleton& skeleton);

/// The parts that decide a Humanoid. The trunk, the neck and the toes follow from them.
inline constexpr std::array<std::string_view, 13> kBodyPartNames = {
    "head",        "left upper arm", "left forearm",    "left hand",     "left thigh",
    "left shin",   "left foot",      "right upper arm", "right forearm", "right hand",
    "right thigh", "right shin",     "right foot"};

/// For each of kBodyPartNames, the joint where that part begins.
using PartJoints = std::array<std::optional<std::size_t>, kBodyPartNames.size()>;

PartJoints part_joints(Humanoid body);

/// As above, but the parts that are `chosen` are not looked for.
Result<Humanoid> find_humanoid(const Skeleton& skeleton, const PartJoints& chosen);

/// The joint whose translation moves the whole body: the hips, or the highest joint above them that
/// is still in the pelvis. Some rigs hang the legs from the spine, below a pelvis with skin on it.
std::size_t carrying_joint(const Skeleton& skeleton, const Humanoid& body);

/// The body's axes in some pose, as a rotation: x to its left, y from its hips to its shoulders,
/// and z forward.
Eigen::Quaternionf body_orientation(const Humanoid& body,
                                    std::span<const Eigen::Affine3f> world_from_joint);

/// From the hip to the knee to the ankle, as the mean of both legs.
float leg_length(const Humanoid& body, std::span<const Eigen::Affine3f> world_from_joint);

/// Midway between the upper joints of a pair of limbs.
Eigen::Vector3f center_between(const std::array<Limb, 2>& limbs,
                               std::span<const Eigen::Affine3f> world_from_joint);

/// Whether the trunk and both legs are roughly in line, and the legs side by side.
bool is_standing(const Humanoid& body, std::span<const Eigen::Affine3f> world_from_joint);

}  // namespace telemesh
