#pragma once

#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/reconstruction/field.h"
#include "telemesh/reconstruction/layered_points.h"

namespace telemesh {

/// Compares a field with the points that it was made from. Keeps its memory.
class FieldAtPoints {
 public:
  void measure(const Field& field, const LayeredPoints& points, Executor& executor);

  /// The mean of the field at the points (Alexiadis et al. 2017, III-B).
  [[nodiscard]] float level() const { return level_; }

  /// How much the field falls over one voxel outward, at the points.
  [[nodiscard]] float fall_per_voxel() const { return fall_per_voxel_; }

  /// Replaces each point's first value by how far the field is above the level there. Guessed
  /// points lose their weight. Splatting that and subtracting it moves the surface onto the points.
  void store_residuals(Executor& executor, LayeredPoints& points) const;

 private:
  struct Sums {
    double values = 0;
    double falls = 0;
    double fall_count = 0;
  };
  std::vector<float> values_;
  std::vector<Sums> sums_;
  float level_ = 0;
  float fall_per_voxel_ = 0;
};

}  // namespace telemesh
