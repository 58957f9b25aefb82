#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "telemesh/geometry/summed_area.h"
#include "telemesh/reconstruction/depth_view.h"
#include "telemesh/reconstruction/foreground.h"

namespace telemesh {

struct OrientedPoint {
  Eigen::Vector3f position;
  /// From 0 to 1: how squarely the camera faces the point, times how far it is from the
  /// silhouette's edge.
  float confidence = 0;
  /// Outward, of unit length.
  Eigen::Vector3f normal;
  /// Of the pixel, at the point's distance.
  float area_m2 = 0;
};

/// Turns one camera's depth into points with normals and confidence (Alexiadis et al. 2017, III-A).
/// Flying pixels are dropped. Keeps its memory from one frame to the next.
class PointSampler {
 public:
  /// Starts again with the points of `view` that `foreground` contains.
  void sample(const DepthView& view, const Foreground& foreground);

  /// Adds the points of a surface that faces away from the camera, and that is only a guess.
  void add_hidden_side(const DepthView& view, const Image<float>& depth_m, float confidence);

  void add(const OrientedPoint& point) { points_.push_back(point); }

  [[nodiscard]] std::span<const OrientedPoint> points() const { return points_; }
  /// The first of points(), which the camera really saw.
  [[nodiscard]] std::size_t measured_count() const { return measured_count_; }

 private:
  template <typename Emit>
  void for_each_point(const DepthView& view, const Image<float>& depth_m, JumpLimit jump,
                      Emit emit);

  Image<float> smooth_m_;
  SummedArea silhouette_;
  std::vector<float> row_;
  std::vector<OrientedPoint> points_;
  std::size_t measured_count_ = 0;
};

}  // namespace telemesh
