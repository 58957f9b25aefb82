#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "telemesh/animation/pose_retargeter.h"

namespace telemesh {

/// For each of kBodyPartNames, the name of the joint where that part begins, if the user says.
using PartJointNames = std::array<std::optional<std::string>, kBodyPartNames.size()>;

/// What a user says about two skeletons, in place of what would be found.
struct BoneMap {
  PartJointNames motion;
  PartJointNames character;
  /// A joint of the motion, and a joint of the character that turns with it. Each may come again.
  std::vector<std::pair<std::string, std::string>> drives;
  /// Joints of the character that keep their rest pose.
  std::vector<std::string> still;
};

/// The joint of exactly this name, or else the first with it in another letter case or after a
/// prefix such as "mixamorig:". The error lists the joints.
Result<std::size_t> find_joint(const Skeleton& skeleton, std::string_view name);

/// As find_humanoid(), with the parts that are named.
Result<Humanoid> find_humanoid(const Skeleton& skeleton, const PartJointNames& names);

/// The map's `drives` and `still`.
Result<std::vector<JointLink>> find_links(const BoneMap& map, const Skeleton& motion,
                                          const Skeleton& character);

}  // namespace telemesh
