#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

/// What one camera saw move. It keeps about 50 kB for each frame.
class MovementTrace {
 public:
  explicit MovementTrace(const Camera& camera);

  /// Frames come in order of time, on the camera's clock, with the size of its lens.
  void add(std::int64_t time_us, const DepthImage& depth);

  [[nodiscard]] const std::vector<std::int64_t>& times_us() const { return times_us_; }
  [[nodiscard]] bool is_posed() const { return is_posed_; }
  /// Of the small images.
  [[nodiscard]] const Viewpoint& viewpoint() const { return viewpoint_; }
  /// A small image in millimetres, in which no reading counts as far away.
  [[nodiscard]] const DepthImage& depth_mm(std::size_t frame) const { return frames_[frame]; }

  /// In the camera's frame: the points of every pixel with a reading.
  [[nodiscard]] std::vector<Eigen::Vector3f> points(std::size_t frame) const;

  /// The points of one frame that are gone in another, as where a limb has moved away.
  [[nodiscard]] std::vector<Eigen::Vector3f> points_gone(std::size_t frame,
                                                         std::size_t other) const;

 private:
  [[nodiscard]] Eigen::Vector3f point_at(const DepthImage& mm, int x, int y) const;

  int stride_;
  double mm_per_step_;
  bool is_posed_;
  Viewpoint viewpoint_;
  Image<Eigen::Vector2f> rays_;
  std::vector<std::int64_t> times_us_;
  std::vector<DepthImage> frames_;
};

}  // namespace telemesh
