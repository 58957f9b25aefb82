#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "telemesh/animation/clip.h"

namespace telemesh {

/// The times of keys as glTF wants them: floats that start at 0 or later, and always rise.
inline std::vector<float> gltf_key_times(std::span<const double> times_s) {
  std::vector<float> rising_s;
  for (const double time_s : times_s) {
    const float earliest_s = rising_s.empty() ? 0 : std::nextafter(rising_s.back(), 1e30F);
    rising_s.push_back(std::max(static_cast<float>(time_s), earliest_s));
  }
  return rising_s;
}

/// The same rotations. Programs that interpolate each component need neighbours of the same sign.
inline Keys<Eigen::Quaternionf> with_steady_signs(Keys<Eigen::Quaternionf> keys) {
  for (std::size_t k = 1; k < keys.values.size(); ++k) {
    if (keys.values[k].dot(keys.values[k - 1]) < 0) keys.values[k].coeffs() *= -1;
  }
  return keys;
}

}  // namespace telemesh
