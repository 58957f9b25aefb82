#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/reconstruction/oriented_points.h"

namespace telemesh {

/// One spot of the performer, as two cameras measured it.
struct Overlap {
  std::array<std::size_t, 2> cameras{};
  /// How far the first camera's point is outside the second's, along their normal.
  float gap_m = 0;
  /// For each camera, how far its point would move outward if it read one metre less.
  std::array<float, 2> outward_per_depth{};
  /// For each camera, the brightest channel of its colour there, if it has colour.
  std::array<std::optional<float>, 2> value;
};

/// Finds the spots that two cameras both see well: mutually closest points within 20 mm whose
/// normals agree (Alexiadis et al. 2017, III-D).
class OverlapFinder {
 public:
  /// `cameras` must outlive this.
  explicit OverlapFinder(std::span<const Camera> cameras) : cameras_(cameras) {}

  /// Adds those of one instant, whose foreground has been found and is not empty.
  void add(std::span<const CameraFrame> frames, const Foreground& foreground, Executor& executor);

  [[nodiscard]] std::span<const Overlap> overlaps() const { return overlaps_; }

 private:
  std::span<const Camera> cameras_;
  std::vector<std::optional<DepthView>> views_;
  std::vector<Overlap> overlaps_;
};

}  // namespace telemesh
