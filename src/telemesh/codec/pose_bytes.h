#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "telemesh/core/bytes.h"

namespace telemesh {

/// The top three rows of the matrix, column by column.
inline void write_pose(const Eigen::Isometry3f& pose, ByteWriter& writer) {
  for (int i = 0; i < 12; ++i) writer.write<float>(pose.matrix()(i % 3, i / 3));
}

/// Nothing unless it is a rigid motion of at most 1000 km.
inline std::optional<Eigen::Isometry3f> read_pose(ByteReader& reader) {
  Eigen::Isometry3f pose = Eigen::Isometry3f::Identity();
  for (int i = 0; i < 12; ++i) pose.matrix()(i % 3, i / 3) = reader.read<float>();
  if (!pose.matrix().allFinite() || pose.translation().norm() > 1e6F ||
      !(pose.linear() * pose.linear().transpose()).isIdentity(0.02F)) {
    return std::nullopt;
  }
  return pose;
}

}  // namespace telemesh
