#pragma once

#include <optional>
#include <span>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// A depth image, in its camera's frame. The image must outlive it.
class MeasuredDepth {
 public:
  MeasuredDepth(const Camera& camera, const DepthImage& image)
      : image_(&image), unit_m_(static_cast<float>(camera.depth_unit_m)), lens_({camera.depth}) {}

  [[nodiscard]] const Lens& lens() const { return lens_.viewpoint().lens; }

  /// 0 where there is no reading.
  [[nodiscard]] float at(int x, int y) const {
    return image_->contains(x, y) ? unit_m_ * static_cast<float>((*image_)(x, y)) : 0;
  }

  /// What was measured on the ray through `point`.
  [[nodiscard]] std::optional<Eigen::Vector3f> on_ray(const Eigen::Vector3f& point) const;

  /// The width of a pixel at a depth.
  [[nodiscard]] float pixel_m(float z) const { return z / static_cast<float>(lens().fx); }

 private:
  const DepthImage* image_;
  float unit_m_;
  Projector lens_;
};

struct SurfaceSample {
  Eigen::Vector3f position;
  Eigen::Vector3f normal;
};

struct DepthFit {
  Eigen::Isometry3f camera_from_face = Eigen::Isometry3f::Identity();
  /// RMS over the samples that face the camera. One that finds nothing counts as kFitReachM.
  float error_m = std::numeric_limits<float>::infinity();
};

inline constexpr float kFitReachM = 0.012F;

/// Moves a rigid surface onto the depth: point-to-plane ICP along the camera's rays, with robust
/// weights.
DepthFit align_to_depth(std::span<const SurfaceSample> surface, const MeasuredDepth& depth,
                        const Eigen::Isometry3f& start, int steps);

}  // namespace telemesh
