#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace telemesh {

/// One joint of one person in one frame.
struct SkeletonRow {
  int frame = 0;
  std::string joint;
  /// In world metres.
  Eigen::Vector3f position = Eigen::Vector3f::Zero();
  int person = 0;
  std::int64_t timestamp_us = 0;
  /// From 0 to 1.
  float confidence = 1;

  bool operator==(const SkeletonRow&) const = default;
};

/// Whether a CSV file can be read, and has the columns "frame" and "joint".
bool is_skeleton_table(const std::filesystem::path& path);

/// The rows in the file's order. Without their columns, the person is 0, the confidence 1, and
/// frames come 30 a second. Throws InputError.
std::vector<SkeletonRow> read_skeleton_table(const std::filesystem::path& path);

std::string format_skeleton_table(std::span<const SkeletonRow> rows);

}  // namespace telemesh
