#pragma once

#include <Eigen/Core>
#include <memory>
#include <new>
#include <span>

#include "telemesh/geometry/grid.h"

namespace telemesh {

/// Floats that start on a cache line, as FFTW and wide vectors like them.
class AlignedFloats {
 public:
  /// Keeps the memory if it is enough. The values are then unspecified.
  void resize(std::size_t size) {
    if (size > capacity_) {
      values_.reset();
      values_.reset(static_cast<float*>(::operator new(size * sizeof(float), kAlignment)));
      capacity_ = size;
    }
    size_ = size;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  float* data() { return values_.get(); }
  [[nodiscard]] const float* data() const { return values_.get(); }
  std::span<float> span() { return {data(), size_}; }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(float* values) const { ::operator delete(values, kAlignment); }
  };
  std::unique_ptr<float, Release> values_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

/// A value at each node of a grid whose sides are multiples of 32.
class Field {
 public:
  /// Keeps the memory. The values are then unspecified.
  void reset(const Grid& grid) {
    grid_ = grid;
    values_.resize(grid.node_count());
  }

  [[nodiscard]] const Grid& grid() const { return grid_; }
  float* row(int y, int z) { return values_.data() + grid_.index(0, y, z); }
  [[nodiscard]] const float* row(int y, int z) const {
    return values_.data() + grid_.index(0, y, z);
  }
  std::span<float> values() { return values_.span(); }
  [[nodiscard]] std::span<const float> values() const { return {values_.data(), values_.size()}; }

  /// Trilinear, at grid coordinates within the grid.
  [[nodiscard]] float at(float x, float y, float z) const {
    const int node_x = static_cast<int>(x);
    const int node_y = static_cast<int>(y);
    const int node_z = static_cast<int>(z);
    const auto mix = [](float a, float b, float t) { return a + t * (b - a); };
    const auto in_plane = [&](int plane) {
      const float* near = row(plane, node_z) + node_x;
      const float* far = near + grid_.size.x();
      const float t = z - static_cast<float>(node_z);
      return mix(mix(near[0], far[0], t), mix(near[1], far[1], t), x - static_cast<float>(node_x));
    };
    return mix(in_plane(node_y), in_plane(node_y + 1), y - static_cast<float>(node_y));
  }

 private:
  Grid grid_;
  AlignedFloats values_;
};

}  // namespace telemesh
