#pragma once

#include <optional>

#include "telemesh/animation/character.h"
#include "telemesh/animation/humanoid.h"

namespace telemesh {

/// A figure that shows a skeleton: a rounded, rigid shape on each bone, in vertex colours. With a
/// `body` it has a person's build, a blue left side and an orange right side.
Character make_mannequin(const Skeleton& skeleton, const std::optional<Humanoid>& body);

/// For the left and the right, wherever a skeleton is drawn.
inline constexpr std::array<Rgb, 2> kSideColors = {{{37, 99, 235}, {230, 130, 20}}};

}  // namespace telemesh
