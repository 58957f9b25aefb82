#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/animation/character.h"
#include "telemesh/codec/range_coder.h"

namespace telemesh {

/// The quantised values of one attribute.
struct ValueTable {
  /// How many of a row's components are in use. The others are 0.
  int lanes = 0;
  /// Every component is from 0 to 2^bits - 1.
  int bits = 0;
  std::vector<Eigen::Array4i> rows = {};

  [[nodiscard]] std::int32_t largest() const { return (1 << bits) - 1; }

  /// The rows that `sources` name.
  [[nodiscard]] ValueTable gather(std::span<const std::uint32_t> sources) const;
};

/// A cube that 2^bits - 1 steps span on each axis.
struct QuantizationCube {
  Eigen::Array4f corner = Eigen::Array4f::Zero();
  float side = 1;

  /// Whether every point of it is finite.
  [[nodiscard]] bool is_finite() const;
  [[nodiscard]] double step(int bits) const { return side / static_cast<double>((1 << bits) - 1); }
};

template <int Lanes>
using FloatRows = std::vector<Eigen::Matrix<float, Lanes, 1>>;

/// The smallest cube that holds the values and `box`.
template <int Lanes>
QuantizationCube cube_around(const FloatRows<Lanes>& values,
                             Eigen::AlignedBox<float, Lanes> box = {}) {
  for (const auto& value : values) box.extend(value);
  if (box.isEmpty()) return {};
  Eigen::Array4f low = Eigen::Array4f::Zero();
  Eigen::Array4f high = low;
  for (int lane = 0; lane < Lanes; ++lane) {
    low[lane] = box.min()[lane];
    high[lane] = box.max()[lane];
  }
  return {low, (high - low).maxCoeff()};
}

/// Values outside the cube move to its side.
template <int Lanes>
ValueTable quantize_in(const QuantizationCube& cube, const FloatRows<Lanes>& values, int bits) {
  ValueTable table{Lanes, bits};
  table.rows.reserve(values.size());
  const double scale = cube.side > 0 ? 1 / cube.step(bits) : 0;
  const double largest = table.largest();
  for (const auto& value : values) {
    std::array<std::int32_t, 4> row{};
    for (int lane = 0; lane < Lanes; ++lane) {
      const double steps = (static_cast<double>(value[lane]) - cube.corner[lane]) * scale;
      row[lane] = static_cast<std::int32_t>(std::min(std::max(steps + 0.5, 0.0), largest));
    }
    table.rows.emplace_back(row[0], row[1], row[2], row[3]);
  }
  return table;
}

template <int Lanes>
FloatRows<Lanes> dequantize_in(const QuantizationCube& cube, const ValueTable& table) {
  FloatRows<Lanes> values(table.rows.size());
  const double step = cube.step(table.bits);
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (int lane = 0; lane < Lanes; ++lane) {
      values[i][lane] = static_cast<float>(cube.corner[lane] + table.rows[i][lane] * step);
    }
  }
  return values;
}

/// Normals are whole points with |x| + |y| + |z| equal to this, and their rows are those points
/// unfolded onto a square.
inline std::int32_t octahedron_radius(int bits) { return (1 << (bits - 1)) - 1; }

inline Eigen::Array4i unfold_octahedron(const Eigen::Array4i& point, std::int32_t radius) {
  const auto fold = [&](std::int32_t own, std::int32_t other) {
    if (point.z() >= 0) return radius + own;
    return own < 0 ? std::abs(other) : 2 * radius - std::abs(other);
  };
  return {fold(point.x(), point.y()), fold(point.y(), point.x()), 0, 0};
}

inline Eigen::Array4i fold_octahedron(const Eigen::Array4i& row, std::int32_t radius) {
  const std::int32_t x = std::min(row.x() - radius, radius);
  const std::int32_t y = std::min(row.y() - radius, radius);
  const std::int32_t z = radius - std::abs(x) - std::abs(y);
  const std::int32_t inward = std::max(-z, 0);
  return {x < 0 ? x + inward : x - inward, y < 0 ? y + inward : y - inward, z, 0};
}

ValueTable quantize_normals(const std::vector<Eigen::Vector3f>& normals, int bits);
std::vector<Eigen::Vector3f> dequantize_normals(const ValueTable& table);

/// Opacity is left out where everything is opaque.
ValueTable quantize_colors(const std::vector<Eigen::Vector4f>& colors, int bits);
std::vector<Eigen::Vector4f> dequantize_colors(const ValueTable& table);

struct SkinTables {
  /// Each row rises, and then has joint 0 for the weights that are 0.
  ValueTable joints;
  ValueTable weights;
};

SkinTables quantize_skin(const std::vector<SkinWeights>& skin, int bits);
std::vector<SkinWeights> dequantize_skin(const SkinTables& tables);

}  // namespace telemesh
