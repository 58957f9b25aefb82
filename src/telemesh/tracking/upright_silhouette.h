#pragma once

#include <optional>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// A person as a camera sees them, drawn on a vertical plane through them. Rows are level and cells
/// have one size, however the camera is turned and whatever its lens.
struct UprightSilhouette {
  static constexpr float kCellM = 0.015F;

  /// Along `forward` from the camera. 0 outside the silhouette, as all along the border.
  Image<float> depth_m;
  /// From each cell to the contour.
  Image<float> radius_m;
  Eigen::Vector3f eye;
  /// The place of cell (0, 0), and the directions of x, of y and of depth.
  Eigen::Vector3f corner;
  Eigen::Vector3f right;
  Eigen::Vector3f down;
  Eigen::Vector3f forward;

  [[nodiscard]] bool has(int x, int y) const { return depth_m.contains(x, y) && depth_m(x, y) > 0; }
  [[nodiscard]] Eigen::Vector3f on_plane(const Eigen::Vector2f& cell) const {
    return corner + kCellM * (cell.x() * right + cell.y() * down);
  }
  /// The point of the world that is seen through a cell, at this depth.
  [[nodiscard]] Eigen::Vector3f point(int x, int y, float at_m) const {
    return eye + (on_plane(Eigen::Vector2i(x, y).cast<float>()) - eye) *
                     (at_m / (corner - eye).dot(forward));
  }
  [[nodiscard]] Eigen::Vector3f point(int x, int y) const { return point(x, y, depth_m(x, y)); }
};

/// Of the largest object in the mask. Up is the world's +Y, or the image's up for a camera without
/// a pose. Nothing if there is no such object, or if it is right below the camera.
std::optional<UprightSilhouette> upright_silhouette(const Camera& camera, const DepthImage& depth,
                                                    const MaskImage& mask);

}  // namespace telemesh
