#pragma once

#include <Eigen/Geometry>
#include <span>

#include "telemesh/geometry/lens.h"

namespace telemesh {

/// A point in the depth camera's frame, and the colour pixel that a vendor's library maps it to.
struct ColorCorrespondence {
  Eigen::Vector3d point;
  Eigen::Vector2d pixel;
};

struct ColorMapping {
  Lens lens;
  Eigen::Isometry3d color_from_depth = Eigen::Isometry3d::Identity();
  /// Over the correspondences that were used.
  double rms_px = 0;
  /// Those that were far from the fit.
  std::size_t left_out = 0;
};

/// Fits a fixed lens and pose to a mapping from depth to colour (Alexiadis et al. 2017, II-B-1): a
/// direct linear transform, split into K, R and t, then least squares in pixels. The paper's model
/// is a pinhole; k1, k2 and k3 are added if that halves the error. Throws InputError for too few
/// points, points in one plane, mirrored pixels, or a table that no camera fits.
ColorMapping fit_color_mapping(std::span<const ColorCorrespondence> table, int width, int height);

}  // namespace telemesh
