#pragma once

#include <memory>

#include "telemesh/animation/character.h"
#include "telemesh/studio/performer.h"

namespace telemesh {

/// A man of 1.75 m in a plaid shirt and jeans, as one closed manifold, made by code alone. At rest
/// he stands on y = 0 in an A-pose and faces +Z, and his joints have Mixamo's names. His one clip
/// is a dance of four seconds that loops. The first call makes him, and later ones share him.
std::shared_ptr<const Character> builtin_character();

/// The built-in character, dancing about the origin.
std::shared_ptr<const Performer> builtin_performer(
    const Eigen::Affine3f& world_from_performer = Eigen::Affine3f::Identity());

}  // namespace telemesh
