#pragma once

#include <string>
#include <vector>

#include "telemesh/animation/humanoid.h"

namespace telemesh {

struct NamedLimbs {
  /// Only the head, the arms and the legs, as far as they are not missing.
  Humanoid body;
  /// Such as "left thigh".
  std::vector<std::string> missing;
};

/// The first step of find_humanoid().
NamedLimbs find_limbs_by_name(const Skeleton& skeleton);

}  // namespace telemesh
