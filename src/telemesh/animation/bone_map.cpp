#include "telemesh/animation/bone_map.h"

#include <fmt/format.h>

#include <algorithm>

#include "telemesh/core/text.h"

namespace telemesh {

Result<std::size_t> find_joint(const Skeleton& skeleton, std::string_view name) {
  constexpr std::size_t kMostListed = 80;
  if (const std::optional<std::size_t> joint = skeleton.find(name)) return *joint;
  const std::string wanted = to_lower(trim(name));
  std::vector<std::string_view> listed;
  for (std::size_t j = 0; j < skeleton.size(); ++j) {
    const std::string own = to_lower(skeleton.joints()[j].name);
    if (own == wanted || own.ends_with(":" + wanted)) return j;
    if (j < kMostListed) listed.emplace_back(skeleton.joints()[j].name);
  }
  return Error{fmt::format("no joint is called \"{}\". There are {}{}", name,
                           fmt::join(listed, ", "),
                           skeleton.size() > kMostListed ? " and more" : "")};
}

Result<Humanoid> find_humanoid(const Skeleton& skeleton, const PartJointNames& names) {
  PartJoints joints;
  for (std::size_t part = 0; part < names.size(); ++part) {
    const std::optional<std::string>& name = names[part];
    if (!name) continue;
    const Result<std::size_t> joint = find_joint(skeleton, *name);
    if (!joint) return joint.error();
    joints[part] = *joint;
  }
  return find_humanoid(skeleton, joints);
}

Result<std::vector<JointLink>> find_links(const BoneMap& map, const Skeleton& motion,
                                          const Skeleton& character) {
  std::vector<JointLink> links;
  for (const auto& [from, to] : map.drives) {
    const Result<std::size_t> source = find_joint(motion, from);
    if (!source) return Error{"in the motion, " + source.error().message};
    const Result<std::size_t> target = find_joint(character, to);
    if (!target) return Error{"in the character, " + target.error().message};
    links.push_back({*source, *target});
  }
  for (const std::string& name : map.still) {
    const Result<std::size_t> target = find_joint(character, name);
    if (!target) return Error{"in the character, " + target.error().message};
    links.push_back({std::nullopt, *target});
  }
  return links;
}

}  // namespace telemesh
