#pragma once

#include <Eigen/Geometry>
#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "telemesh/geometry/image.h"
#include "telemesh/geometry/lens.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

/// A depth camera and the colour camera beside it: one entry of rig.json.
struct Camera {
  std::string name;
  double depth_unit_m = 0.001;
  Lens depth;
  /// Absent when colour images share the depth camera's pixels.
  std::optional<Lens> color;
  Eigen::Isometry3d color_from_depth = Eigen::Isometry3d::Identity();
  /// Absent until the camera is calibrated.
  std::optional<Eigen::Isometry3d> world_from_depth;
  /// Added to this camera's timestamps.
  std::int64_t clock_offset_us = 0;

  [[nodiscard]] const Lens& color_lens() const { return color ? *color : depth; }

  /// An uncalibrated camera stands at the origin.
  [[nodiscard]] Viewpoint depth_viewpoint() const {
    return {depth, depth_from_world().cast<float>()};
  }
  [[nodiscard]] Viewpoint color_viewpoint() const {
    return {color_lens(), (color_from_depth * depth_from_world()).cast<float>()};
  }
  [[nodiscard]] Eigen::Isometry3d depth_from_world() const {
    return world_from_depth.value_or(Eigen::Isometry3d::Identity()).inverse();
  }
};

/// What one camera saw at one instant. Any of the images may be empty.
struct CameraFrame {
  /// On the camera's own clock.
  std::int64_t timestamp_us = 0;
  DepthImage depth;
  ColorImage color;
  /// On the depth image's pixels.
  MaskImage mask;
};

inline bool has_depth(std::span<const CameraFrame> frames) {
  return std::ranges::any_of(frames, [](const CameraFrame& frame) { return !frame.depth.empty(); });
}

}  // namespace telemesh
