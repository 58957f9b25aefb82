#pragma once

#include <gtest/gtest.h>

#include "telemesh/codec/model_codec.h"

namespace telemesh {

/// Half the step of `bits` over the longest side of the values' box, and a float's rounding.
template <typename Value>
double half_step_over(const std::vector<Value>& values, int bits) {
  Eigen::AlignedBox<double, Value::RowsAtCompileTime> box;
  for (const Value& value : values) box.extend(value.template cast<double>());
  if (box.isEmpty()) return 0;
  return box.sizes().maxCoeff() / ((1 << bits) - 1) / 2 +
         2e-7 * box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
}

/// Two normals' distance in the octahedral map, along its worse axis.
inline double octahedral_distance(const Eigen::Vector3f& a, const Eigen::Vector3f& b) {
  const auto map = [](const Eigen::Vector3f& normal, bool is_below) {
    const Eigen::Array3d point = normal.cast<double>() / normal.lpNorm<1>();
    return is_below ? Eigen::Array2d(1 - std::abs(point.y()), 1 - std::abs(point.x()))
                    : Eigen::Array2d(point.head<2>().abs());
  };
  if ((a.array() * b.array() < 0).head<2>().any()) return 1;
  return (map(a, a.z() < 0) - map(b, b.z() < 0)).abs().maxCoeff() + (a.dot(b) > 0 ? 0 : 1);
}

/// Codes a model and checks what comes back: each face once and wound the same, and every attribute
/// at every corner within half a step. Gives the bytes.
inline std::string expect_round_trip(const Model& model, const ModelCoding& coding) {
  const Result<CodedModel> coded = encode_model(model, coding);
  if (!coded) return ADD_FAILURE() << coded.error().message, "";
  const Result<Model> back = decode_model(coded->bytes);
  if (!back) return ADD_FAILURE() << back.error().message, "";
  const std::vector<std::uint32_t>& vertices = coded->vertex_sources;
  if (back->triangles.size() != model.triangles.size() ||
      back->positions.size() != vertices.size() || back->normals.empty() != model.normals.empty() ||
      back->uvs.empty() != model.uvs.empty() || back->colors.empty() != model.colors.empty() ||
      back->weights.empty() != model.weights.empty()) {
    return ADD_FAILURE() << "a part of the model is lost", "";
  }
  for (std::vector<std::uint32_t> sources : {vertices, coded->triangle_sources}) {
    if (coding.keeps_order) {
      EXPECT_TRUE(std::ranges::is_sorted(sources));
    }
    std::ranges::sort(sources);
    EXPECT_EQ(std::ranges::adjacent_find(sources), sources.end());
  }
  if (coding.keeps_order || model.triangles.empty()) {
    EXPECT_EQ(vertices.size(), model.positions.size());
  }
  if (coding.keeps_order) {
    EXPECT_TRUE(back->triangles == model.triangles);
  }

  const AttributeBits& bits = coding.bits;
  const double position_bound = half_step_over(model.positions, bits.position);
  const double uv_bound = half_step_over(model.uvs.values, bits.uv);
  const auto is_near = [](const auto& a, const auto& b, double bound) {
    return (a - b).cwiseAbs().maxCoeff() <= bound;
  };
  // `pick` gives a model's value of an attribute at the place in question.
  const auto has_same_look = [&](const auto& pick, const auto& pick_back) {
    return (model.normals.empty() ||
            octahedral_distance(pick(model.normals), pick_back(back->normals)) <=
                1.0 / ((1 << bits.normal) - 2) + 1e-6) &&
           (model.uvs.empty() || is_near(pick(model.uvs), pick_back(back->uvs), uv_bound)) &&
           (model.colors.empty() || is_near(pick(model.colors), pick_back(back->colors),
                                            0.5 / ((1 << bits.color) - 1) + 1e-6));
  };
  std::size_t wrong_vertices = 0;
  for (std::size_t v = 0; v < vertices.size(); ++v) {
    bool is_right = is_near(model.positions[vertices[v]], back->positions[v], position_bound);
    if (model.triangles.empty()) {
      is_right &= has_same_look([&](const auto& list) { return list.values[vertices[v]]; },
                                [&](const auto& list) { return list.values[v]; });
    }
    for (std::size_t k = 0; k < 4 && !model.weights.empty(); ++k) {
      const SkinWeights& skin = model.weights[vertices[v]];
      float left = 0;
      float slots = 0;
      for (std::size_t j = 0; j < 4; ++j) {
        if (skin.joints[j] == skin.joints[k]) left += skin.weights[j], slots += 1;
        if (back->weights[v].joints[j] == skin.joints[k]) left -= back->weights[v].weights[j];
      }
      is_right &= std::abs(left) <= slots * 0.5 / ((1 << bits.weight) - 1) + 1e-6;
    }
    wrong_vertices += is_right ? 0 : 1;
  }
  EXPECT_EQ(wrong_vertices, 0U);

  std::size_t wrong_faces = 0;
  for (std::size_t t = 0; t < model.triangles.size(); ++t) {
    const std::size_t source = coded->triangle_sources[t];
    bool has_match = false;
    for (std::size_t turn = 0; turn < 3 && !has_match; ++turn) {
      has_match = model.triangle_materials.empty() ||
                  model.triangle_materials[source] == back->triangle_materials[t];
      for (std::size_t k = 0; k < 3 && has_match; ++k) {
        const std::size_t from = (k + turn) % 3;
        has_match =
            vertices[back->triangles[t][k]] == model.triangles[source][from] &&
            has_same_look(
                [&](const auto& list) {
                  return list.values[list.indices(model.triangles)[source][from]];
                },
                [&](const auto& list) { return list.values[list.indices(back->triangles)[t][k]]; });
      }
    }
    wrong_faces += has_match ? 0 : 1;
  }
  EXPECT_EQ(wrong_faces, 0U);
  EXPECT_TRUE(back->materials == model.materials);
  EXPECT_TRUE(back->images == model.images);
  EXPECT_EQ(back->rig.has_value(), model.rig.has_value());
  return coded->bytes;
}

}  // namespace telemesh
