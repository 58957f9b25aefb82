#pragma once

#include <algorithm>

namespace telemesh {

/// Rises from 0 to 1 as `share` does, and is level at both ends and beyond them.
constexpr float smoothstep(float share) {
  const float t = std::clamp(share, 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

}  // namespace telemesh
