#include "telemesh/codec/quantization.h"

#include <cmath>
#include <limits>

namespace telemesh {

ValueTable ValueTable::gather(std::span<const std::uint32_t> sources) const {
  ValueTable result{lanes, bits};
  result.rows.reserve(sources.size());
  for (const std::uint32_t source : sources) result.rows.push_back(rows[source]);
  return result;
}

bool QuantizationCube::is_finite() const {
  // The margin is for the rounding of the last step.
  return side >= 0 && (corner.abs() + side < 0.99F * std::numeric_limits<float>::max()).all();
}

ValueTable quantize_normals(const std::vector<Eigen::Vector3f>& normals, int bits) {
  ValueTable table{2, bits};
  table.rows.reserve(normals.size());
  const std::int32_t radius = octahedron_radius(bits);
  for (const Eigen::Vector3f& normal : normals) {
    const Eigen::Array3d size = normal.cast<double>().array().abs();
    const double scale = size.sum() > 0 ? radius / size.sum() : 0;
    const bool is_below = normal.z() < 0;
    const auto coordinate = [&](int own) {
      const double reach = is_below ? radius - size[1 - own] * scale : size[own] * scale;
      const auto steps = static_cast<std::int32_t>(std::max(reach + 0.5, 0.0));
      return normal[own] < 0 ? radius - steps : radius + steps;
    };
    // A point on the square's rim has two rows, of which only one is used.
    table.rows.push_back(
        unfold_octahedron(fold_octahedron({coordinate(0), coordinate(1), 0, 0}, radius), radius));
  }
  return table;
}

std::vector<Eigen::Vector3f> dequantize_normals(const ValueTable& table) {
  std::vector<Eigen::Vector3f> normals(table.rows.size());
  const std::int32_t radius = octahedron_radius(table.bits);
  for (std::size_t i = 0; i < normals.size(); ++i) {
    const Eigen::Array4f point = fold_octahedron(table.rows[i], radius).cast<float>();
    const float scale =
        1 / std::sqrt(point.x() * point.x() + point.y() * point.y() + point.z() * point.z());
    normals[i] = {point.x() * scale, point.y() * scale, point.z() * scale};
  }
  return normals;
}

ValueTable quantize_colors(const std::vector<Eigen::Vector4f>& colors, int bits) {
  ValueTable table = quantize_in<4>({}, colors, bits);
  if (std::ranges::all_of(table.rows,
                          [&](const Eigen::Array4i& row) { return row.w() == table.largest(); })) {
    table.lanes = 3;
    for (Eigen::Array4i& row : table.rows) row.w() = 0;
  }
  return table;
}

std::vector<Eigen::Vector4f> dequantize_colors(const ValueTable& table) {
  std::vector<Eigen::Vector4f> colors = dequantize_in<4>({}, table);
  if (table.lanes == 3) {
    for (Eigen::Vector4f& color : colors) color.w() = 1;
  }
  return colors;
}

SkinTables quantize_skin(const std::vector<SkinWeights>& skin, int bits) {
  SkinTables tables{{4, 0}, {4, bits}};
  const double largest = tables.weights.largest();
  std::uint32_t joint_bits = 1;
  for (const SkinWeights& vertex : skin) {
    constexpr std::int32_t kUnused = 1 << 16;
    std::array<std::pair<std::int32_t, std::int32_t>, 4> slots;
    for (std::size_t k = 0; k < 4; ++k) {
      const auto weight =
          static_cast<std::int32_t>(std::min(vertex.weights[k] * largest + 0.5, largest));
      slots[k] = {weight == 0 ? kUnused : vertex.joints[k], weight};
    }
    std::ranges::sort(slots);
    Eigen::Array4i& joints = tables.joints.rows.emplace_back();
    Eigen::Array4i& weights = tables.weights.rows.emplace_back();
    for (int k = 0; k < 4; ++k) {
      joints[k] = slots[k].first % kUnused;
      weights[k] = slots[k].second;
      joint_bits |= joints[k];
    }
  }
  tables.joints.bits = static_cast<int>(std::bit_width(joint_bits));
  return tables;
}

std::vector<SkinWeights> dequantize_skin(const SkinTables& tables) {
  std::vector<SkinWeights> skin(tables.joints.rows.size());
  const auto largest = static_cast<float>(tables.weights.largest());
  for (std::size_t v = 0; v < skin.size(); ++v) {
    for (int k = 0; k < 4; ++k) {
      skin[v].joints[k] = static_cast<std::uint16_t>(tables.joints.rows[v][k]);
      skin[v].weights[k] = static_cast<float>(tables.weights.rows[v][k]) / largest;
    }
  }
  return skin;
}

}  // namespace telemesh
