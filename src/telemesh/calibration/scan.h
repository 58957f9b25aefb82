#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/markings.h"
#include "telemesh/calibration/outline.h"
#include "telemesh/core/executor.h"
#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/point_index.h"

namespace telemesh {

/// A point of a surface. The normal faces the camera that saw it.
struct Surfel {
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  Eigen::Vector3f normal = Eigen::Vector3f::Zero();
  /// Blank without colour.
  Marking marking = {};
};

/// What one camera saw of the subject at one instant, in the camera's own frame: the surface,
/// without its rims and flying pixels, and the space that is empty.
class Scan {
 public:
  /// The camera's pose is not used. A frame without depth or mask gives an empty scan.
  Scan(const Camera& camera, const CameraFrame& frame);
  Scan() = default;

  [[nodiscard]] bool empty() const { return surfels_.empty(); }

  /// In a shuffled order, so that any beginning is an even sample.
  [[nodiscard]] std::span<const Surfel> surfels() const { return surfels_; }
  [[nodiscard]] std::span<const Surfel> sample(std::size_t most) const {
    return surfels().first(std::min(most, surfels_.size()));
  }
  [[nodiscard]] Eigen::Vector3f centroid() const;
  [[nodiscard]] float area_m2() const { return area_m2_; }
  [[nodiscard]] float noise_m() const { return noise_m_; }

  /// The surfel on the ray through a point, or null.
  [[nodiscard]] const Surfel* along_ray(const Eigen::Vector3f& point) const;

  /// The nearest of a sample of surfels, about 2 cm apart. The scan must not be empty.
  [[nodiscard]] const Surfel& near(const Eigen::Vector3f& point) const {
    return surfels_[index_->nearest(point).index];
  }

  /// Whether the camera saw past a point, by more than `margin_m`, and past all around it.
  [[nodiscard]] bool sees_past(const Eigen::Vector3f& point, float margin_m) const;

  [[nodiscard]] const Outline& outline() const { return outline_; }

 private:
  Projector projector_;
  PixelRect crop_;
  /// For each pixel of the crop, its surfel's index, or -1.
  Image<std::int32_t> surfel_at_;
  /// How far the view is clear, at half the projector's resolution.
  Image<float> sight_m_;
  Outline outline_;
  std::vector<Surfel> surfels_;
  std::optional<PointIndex> index_;
  float area_m2_ = 0;
  float noise_m_ = 0;
};

/// One camera's scan of each instant.
using Scans = std::vector<Scan>;

/// For each camera, from one frame for each camera at each instant.
std::vector<Scans> scan_instants(std::span<const Camera> cameras,
                                 std::span<const std::vector<CameraFrame>> instants,
                                 Executor& executor);

bool is_blind(const Scans& scans);

/// The mean of the centroids. The camera must not be blind.
Eigen::Vector3d mean_centroid(const Scans& scans);

/// The median over the instants.
float typical_noise_m(const Scans& scans);

/// The mean of all centroids, in the world.
Eigen::Vector3d subject_center(std::span<const Scans> scans,
                               std::span<const Eigen::Isometry3d> world_from_depth);

}  // namespace telemesh
