#pragma once

#include <draco/compression/decode.h>
#include <draco/compression/encode.h>
#include <map>
#include <numeric>

#include "telemesh/codec/model_coding.h"
#include "telemesh/core/input_error.h"

namespace telemesh {

/// A model's geometry in Draco's hands, with vertices shared across seams as Draco's own readers
/// leave them. It has no skin.
class DracoPeer {
 public:
  explicit DracoPeer(const Model& model) {
    using Rows = std::array<std::uint32_t, 5>;
    const bool has_seams = !model.normals.corners.empty() || !model.uvs.corners.empty() ||
                           !model.colors.corners.empty() || !model.triangle_materials.empty();
    std::vector<Rows> points;
    for (std::uint32_t v = 0; !has_seams && v < model.positions.size(); ++v)
      points.push_back({v, v, v, v, 0});
    std::map<Rows, std::uint32_t> numbers;
    for (std::size_t t = 0; t < model.triangles.size(); ++t) {
      Triangle face = model.triangles[t];
      for (std::size_t k = 0; has_seams && k < 3; ++k) {
        const Rows rows = {face[k], model.normals.indices(model.triangles)[t][k],
                           model.uvs.indices(model.triangles)[t][k],
                           model.colors.indices(model.triangles)[t][k],
                           model.triangle_materials.empty() ? 0U : model.triangle_materials[t]};
        const auto [entry, is_new] = numbers.try_emplace(rows, points.size());
        if (is_new) points.push_back(rows);
        face[k] = entry->second;
      }
      mesh_.AddFace(
          {draco::PointIndex(face[0]), draco::PointIndex(face[1]), draco::PointIndex(face[2])});
    }
    mesh_.set_num_points(static_cast<std::uint32_t>(points.size()));
    const auto add = [&](std::size_t column, draco::GeometryAttribute::Type type,
                         const auto& values, int lanes, draco::DataType data) {
      if (values.empty()) return;
      draco::GeometryAttribute format;
      format.Init(type, nullptr, lanes, data, false,
                  std::int64_t{lanes} * draco::DataTypeLength(data), 0);
      draco::PointAttribute* attribute = mesh_.attribute(
          mesh_.AddAttribute(format, !has_seams, static_cast<std::uint32_t>(values.size())));
      for (std::uint32_t i = 0; i < values.size(); ++i)
        attribute->SetAttributeValue(draco::AttributeValueIndex(i), &values[i]);
      for (std::uint32_t p = 0; has_seams && p < points.size(); ++p) {
        attribute->SetPointMapEntry(draco::PointIndex(p),
                                    draco::AttributeValueIndex(points[p][column]));
      }
    };
    std::vector<std::uint16_t> materials(model.triangle_materials.empty() ? 0
                                                                          : model.materials.size());
    std::iota(materials.begin(), materials.end(), 0);
    const bool is_opaque =
        std::ranges::all_of(model.colors.values, [](const auto& color) { return color.w() == 1; });
    add(0, draco::GeometryAttribute::POSITION, model.positions, 3, draco::DT_FLOAT32);
    add(1, draco::GeometryAttribute::NORMAL, model.normals.values, 3, draco::DT_FLOAT32);
    add(2, draco::GeometryAttribute::TEX_COORD, model.uvs.values, 2, draco::DT_FLOAT32);
    add(3, draco::GeometryAttribute::COLOR, model.colors.values, is_opaque ? 3 : 4,
        draco::DT_FLOAT32);
    add(4, draco::GeometryAttribute::GENERIC, materials, 1, draco::DT_UINT16);
    if (has_seams && mesh_.DeduplicateAttributeValues()) mesh_.DeduplicatePointIds();
  }

  /// Levels run from 0 to 10, and Draco's own encoder takes 7 by default.
  [[nodiscard]] std::string encode(const AttributeBits& bits, int level) const {
    draco::Encoder encoder;
    encoder.SetAttributeQuantization(draco::GeometryAttribute::POSITION, bits.position);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::NORMAL, bits.normal);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::TEX_COORD, bits.uv);
    encoder.SetAttributeQuantization(draco::GeometryAttribute::COLOR, bits.color);
    encoder.SetSpeedOptions(10 - level, 10 - level);
    draco::EncoderBuffer buffer;
    if (!encoder.EncodeMeshToBuffer(mesh_, &buffer).ok()) throw InputError("Draco failed.");
    return {buffer.data(), buffer.size()};
  }

  /// The level that gives the fewest bytes.
  [[nodiscard]] int best_level(const AttributeBits& bits) const {
    std::pair<std::size_t, int> best = {encode(bits, 10).size(), 10};
    for (int level = 0; level < 10; ++level)
      best = std::min(best, {encode(bits, level).size(), level});
    return best.second;
  }

  static std::unique_ptr<draco::Mesh> decode(std::string_view bytes) {
    draco::DecoderBuffer buffer;
    buffer.Init(bytes.data(), bytes.size());
    return draco::Decoder().DecodeMeshFromBuffer(&buffer).value();
  }

  /// The positions and triangles.
  static Mesh shape_of(const draco::Mesh& mesh) {
    Mesh result;
    const draco::PointAttribute* positions =
        mesh.GetNamedAttribute(draco::GeometryAttribute::POSITION);
    for (draco::PointIndex v(0); v < mesh.num_points(); ++v)
      positions->GetMappedValue(v, result.positions.emplace_back().data());
    for (draco::FaceIndex f(0); f < mesh.num_faces(); ++f) {
      const draco::Mesh::Face& face = mesh.face(f);
      result.triangles.push_back({face[0].value(), face[1].value(), face[2].value()});
    }
    return result;
  }

 private:
  draco::Mesh mesh_;
};

}  // namespace telemesh
