#pragma once

#include <optional>
#include <string>

#include "telemesh/animation/motion.h"

namespace telemesh {

struct BvhOptions {
  /// Multiplies every length: 100 turns metres into centimetres.
  float scale = 1;
  /// Only this joint and those under it are written. They stay where they are in the world.
  std::optional<std::size_t> root = std::nullopt;
};

/// A Biovision hierarchy in which every joint is where the motion has it, in every frame.
///
/// With all angles zero it has the skeleton's rest pose, with each root at the origin. Roots have
/// position channels, and so have joints that leave their OFFSET. Angles are as euler_curves()
/// gives them. A last joint whose name ends in "_End" becomes an End Site.
std::string encode_bvh(const Motion& motion, const BvhOptions& options = {});

}  // namespace telemesh
