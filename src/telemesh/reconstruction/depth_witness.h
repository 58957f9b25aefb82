#pragma once

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// Says whether a depth camera saw the performer at a point of the mesh.
class DepthWitness {
 public:
  explicit DepthWitness(const Camera& camera)
      : projector_(camera.depth_viewpoint()), unit_m_(static_cast<float>(camera.depth_unit_m)) {}

  /// Whether the point is within the mask, and not behind what the camera measured there.
  [[nodiscard]] bool confirms(const Eigen::Vector3f& point, const DepthImage& depth,
                              const MaskImage& mask) const {
    // A reading this far in front of the mesh is of something else.
    constexpr float kOccludingReadingM = 0.06F;
    const std::optional<Eigen::Vector3f> pixel = projector_.project_inside(point);
    if (!pixel || mask.empty()) return false;
    const int x = round_to_int(pixel->x());
    const int y = round_to_int(pixel->y());
    if (!is_masked(mask(x, y))) return false;
    if (depth.empty() || depth(x, y) == 0) return true;
    return static_cast<float>(depth(x, y)) * unit_m_ > pixel->z() - kOccludingReadingM;
  }

  [[nodiscard]] const Lens& lens() const { return projector_.viewpoint().lens; }

 private:
  Projector projector_;
  float unit_m_;
};

}  // namespace telemesh
