#pragma once

#include "telemesh/core/random.h"
#include "telemesh/geometry/image.h"

namespace telemesh {

/// What goes wrong in a depth camera. The defaults are a camera in which nothing does.
struct DepthNoise {
  /// On a bright surface that faces the camera from z metres, the standard deviation is
  /// `sigma_m + sigma_growth_per_m * z * z`. It grows as the surface darkens and turns away.
  float sigma_m = 0;
  float sigma_growth_per_m = 0;
  /// Between the errors of neighbouring pixels, from 0 to below 1.
  float correlation = 0;
  /// A camera that measures disparity knows 1 / z only in steps of this size. 0 is no steps.
  float inverse_depth_step_per_m = 0;
  /// The share of the pixels beside a depth edge that land somewhere between its two sides.
  float flying_share = 0;
  /// Half of the readings are lost where the cosine of the angle of incidence falls to this...
  float grazing_cosine = 0;
  /// ...and where that cosine times the surface's brightness falls to this.
  float weakest_echo = 0;
  /// Nothing is read outside this range.
  float nearest_m = 0;
  float farthest_m = 60;
};

/// The truth about the surface on one depth pixel's ray.
struct Echo {
  /// z along the optical axis. 0 where there is no surface.
  float depth_m = 0;
  /// Of the angle between the ray and the surface's normal.
  float cosine = 1;
  /// From 0 for black to 1 for white.
  float brightness = 1;
};

/// One exposure of a depth camera, in units of `unit_m`. `depth` keeps its memory.
void measure_depth(const Image<Echo>& echoes, const DepthNoise& noise, double unit_m, Random random,
                   DepthImage& depth);

}  // namespace telemesh
