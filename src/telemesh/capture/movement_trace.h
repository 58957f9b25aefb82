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

  /// What surfaces sweep through between the frames before and after one, which every camera sees
  /// much alike.
  struct Sweep {
    double volume_m3_per_s = 0;
    /// Of its centre, along the image's columns.
    double height_m = 0;
  };
  [[nodiscard]] Sweep sweep(std::size_t frame) const;

  /// At most `count` points in the world where a surface is now, but was not a moment ago or will
  /// not be in a moment.
  [[nodiscard]] std::vector<Eigen::Vector3f> moving_points(std::size_t frame,
                                                           std::size_t count) const;

 private:
  int stride_;
  double mm_per_step_;
  bool is_posed_;
  Viewpoint viewpoint_;
  Image<Eigen::Vector2f> rays_;
  std::vector<std::int64_t> times_us_;
  std::vector<DepthImage> frames_;
};

}  // namespace telemesh
