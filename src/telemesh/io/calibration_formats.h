#pragma once

// Private to this layer: one function for each program's format. Failures are InputErrors.

#include <span>

#include "telemesh/io/calibration_files.h"
#include "telemesh/io/json_value.h"

namespace telemesh {

using Warnings = std::vector<std::string>;

/// `folder` has cameras and images, as .txt or .bin.
Calibration read_colmap(const std::filesystem::path& folder, Warnings& warnings);

/// Pose2Sim's and Anipose's.
Calibration read_calibration_toml(const std::filesystem::path& path, Warnings& warnings);

/// One lens as OpenCV or ROS save it.
Calibration read_opencv_lens(const std::filesystem::path& path);

/// `folder` has kinect2_bridge's calib_ir.yaml and the rest.
Calibration read_kinect2_bridge(const std::filesystem::path& folder, Warnings& warnings);

Calibration read_open3d(const JsonValue& root);
Calibration read_cwipc(const JsonValue& root);

/// A list of `count` numbers, or of lists that hold as many together.
std::vector<double> flat_numbers(const JsonValue& value, std::optional<std::size_t> count = {});

/// From a camera matrix, row by row, and OpenCV's coefficients, of which there may be none.
Lens lens_from_opencv(int width, int height, const JsonValue& matrix,
                      const std::optional<JsonValue>& distortion);

/// Pose2Sim's world has Z up, and it writes its results with the axes in this order.
inline Eigen::Isometry3d world_from_pose2sim() {
  Eigen::Isometry3d turn = Eigen::Isometry3d::Identity();
  turn.linear() << 0, 1, 0, 0, 0, 1, 1, 0, 0;
  return turn;
}

}  // namespace telemesh
