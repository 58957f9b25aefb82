#pragma once

#include "telemesh/tracking/thinning.h"

namespace telemesh {

/// The paths from one node of a MedialTree to all others.
struct TreePaths {
  /// The root is its own, and so is a node that no path reaches.
  std::vector<std::size_t> parents;
  /// 0 for those.
  std::vector<float> distances_m;

  /// From the root to `node`.
  [[nodiscard]] std::vector<std::size_t> to(std::size_t node) const;
};

/// The minimum spanning tree of a thinned volume (Alexiadis et al. 2017, IV-A-3).
struct MedialTree {
  struct Node {
    Eigen::Vector3f position;
    /// The distance to the volume's surface.
    float radius_m = 0;
    std::vector<std::size_t> neighbors;
  };
  std::vector<Node> nodes;

  [[nodiscard]] std::size_t nearest_to(const Eigen::Vector3f& point) const;
  [[nodiscard]] TreePaths paths_from(std::size_t root) const;
};

/// Gaps of up to kWidestGapM are bridged. A loop is cut where the volume is thinnest, which frees a
/// hand that rests on the body.
MedialTree span_curves(const MedialCurves& curves);

}  // namespace telemesh
