#pragma once

#include <cstddef>
#include <vector>

namespace telemesh {

/// Resizes a buffer that is reused from frame to frame. When it has to grow it takes room to
/// spare, so that the frames after the first do not allocate.
template <typename T>
void resize_reused(std::vector<T>& buffer, std::size_t size) {
  if (size > buffer.capacity()) buffer.reserve(2 * size);
  buffer.resize(size);
}

/// As resize_reused, with every element set to `value`.
template <typename T>
void assign_reused(std::vector<T>& buffer, std::size_t size, const T& value) {
  if (size > buffer.capacity()) buffer.reserve(2 * size);
  buffer.assign(size, value);
}

}  // namespace telemesh
