#pragma once

#include <Eigen/Core>

#include "telemesh/core/bytes.h"

namespace telemesh {

inline void write_vector(const Eigen::Vector3f& vector, ByteWriter& writer) {
  for (const float value : vector) writer.write<float>(value);
}

inline Eigen::Vector3f read_vector(ByteReader& reader) {
  Eigen::Vector3f vector;
  for (float& value : vector) value = reader.read<float>();
  return vector;
}

}  // namespace telemesh
