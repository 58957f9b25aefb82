#pragma once

#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/reconstruction/depth_history.h"
#include "telemesh/reconstruction/depth_kernels.h"

namespace telemesh {

/// How one camera's depth is prepared, for a whole take.
struct DepthTreatment {
  /// The side of the squares in which pixels are merged.
  int merge_side = 1;
  /// Added to every reading, to make the camera agree with the others.
  float offset_m = 0;
  /// Passes of an edge-preserving filter over the merged pixels.
  int smoothing_passes = 0;
  /// The noise of a merged pixel, if it is to be averaged away over time; else 0.
  float flicker_m = 0;
};

/// How much a camera's readings scatter from pixel to pixel on the performers, in metres: a robust
/// standard deviation from their second differences.
float measure_noise_m(const Camera& camera, const DepthImage& depth, const MaskImage& mask);

/// The side of the largest squares of pixels that are at most `size_m` across, at this distance.
int merge_side_for(const Lens& lens, float distance_m, float size_m);

/// One pass of smooth_depth_row. The outermost pixels lose their readings.
void smooth_depth(const Image<float>& depth_m, JumpLimit jump, Image<float>& smooth_m);

/// One camera's frame as the reconstruction works on it: in metres, cropped to the performers, and
/// with pixels merged in squares until they are nearly as large as voxels. Keeps its memory.
class DepthView {
 public:
  DepthView(const Camera& camera, const DepthTreatment& treatment);

  /// `depth` may be empty. With `is_outline_sure`, the performers are wholly inside the mask;
  /// otherwise an unmasked pixel without a reading may see something dark.
  /// With a frame number, the depth is steadied by the frames before it: see DepthHistory.
  void assign(const DepthImage& depth, const MaskImage& mask, bool is_outline_sure,
              std::optional<int> frame_number = std::nullopt);

  /// Whether the camera sees nothing of the performers.
  [[nodiscard]] bool empty() const { return crop_.empty(); }

  [[nodiscard]] bool is_outline_sure() const { return is_outline_sure_; }

  /// Of the whole merged image.
  [[nodiscard]] const Projector& projector() const { return projector_; }
  [[nodiscard]] const Lens& lens() const { return projector_.viewpoint().lens; }
  [[nodiscard]] const Image<float>& ray_x() const { return ray_x_; }
  [[nodiscard]] const Image<float>& ray_y() const { return ray_y_; }
  [[nodiscard]] const Eigen::Isometry3f& world_from_camera() const { return world_from_camera_; }
  [[nodiscard]] JumpLimit jump_limit() const { return jump_; }

  /// The part of the merged image that the images below cover.
  [[nodiscard]] const PixelRect& crop() const { return crop_; }
  /// See MergedRow.
  [[nodiscard]] const Image<float>& depth_m() const { return depth_m_; }
  [[nodiscard]] const Image<float>& coverage() const { return coverage_; }
  /// See OutlineRow.
  [[nodiscard]] const Image<float>& edge_px() const { return edge_px_; }
  [[nodiscard]] const Image<float>& sight_m() const { return sight_m_; }

  /// The point of the world at this depth, under a pixel of the crop.
  [[nodiscard]] Eigen::Vector3f point(int x, int y, float depth_m) const {
    return world_from_camera_ * (depth_m * Eigen::Vector3f(ray_x_(x + crop_.x, y + crop_.y),
                                                           ray_y_(x + crop_.x, y + crop_.y), 1));
  }

 private:
  DepthTreatment treatment_;
  float depth_unit_m_;
  Projector projector_;
  Eigen::Isometry3f world_from_camera_;
  JumpLimit jump_;
  Image<float> ray_x_;
  Image<float> ray_y_;
  bool is_outline_sure_ = false;
  PixelRect crop_;
  Image<float> depth_m_;
  Image<float> smooth_m_;
  Image<float> coverage_;
  Image<float> nearest_m_;
  Image<float> edge_px_;
  Image<float> sight_m_;
  DepthHistory history_;
  DepthImage no_depth_;
  std::vector<float> scratch_;
};

}  // namespace telemesh
