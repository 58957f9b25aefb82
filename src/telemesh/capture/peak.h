#pragma once

namespace telemesh {

/// Where the parabola through three evenly spaced scores has its peak, in steps from the middle.
inline double peak_shift(double before, double middle, double after) {
  return 0.5 * (before - after) / (before + after - 2 * middle);
}

}  // namespace telemesh
