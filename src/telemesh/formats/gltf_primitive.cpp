#include "telemesh/formats/gltf_primitive.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "telemesh/animation/model_colors.h"
#include "telemesh/formats/gltf_accessor.h"

namespace telemesh {
namespace {

/// Has no columns if the attribute is absent, and otherwise `count`, unless that is 0.
Result<GltfValues> read_attribute(const GltfDocument& document,
                                  const std::map<std::string, int>& attributes,
                                  const std::string& name, Eigen::Index count, int least_rows,
                                  int most_rows) {
  const auto found = attributes.find(name);
  if (found == attributes.end()) return GltfValues();
  Result<GltfValues> values = read_gltf_accessor(document, found->second, least_rows, most_rows);
  if (values && count > 0 && values->cols() != count) {
    return gltf_damage("{} has {} values for {} vertices", name, values->cols(), count);
  }
  return values;
}

Result<GltfValues> read_positions(const GltfDocument& document,
                                  const tinygltf::Primitive& primitive,
                                  const std::vector<double>& morph_weights) {
  Result<GltfValues> positions =
      read_attribute(document, primitive.attributes, "POSITION", 0, 3, 3);
  if (!positions || positions->size() == 0) return positions;
  for (std::size_t m = 0; m < std::min(morph_weights.size(), primitive.targets.size()); ++m) {
    if (morph_weights[m] == 0) continue;
    Result<GltfValues> shifts =
        read_attribute(document, primitive.targets[m], "POSITION", positions->cols(), 3, 3);
    if (!shifts) return shifts;
    if (shifts->size() > 0) *positions += morph_weights[m] * *shifts;
  }
  return positions;
}

Result<std::vector<SkinWeights>> read_skin_weights(const GltfDocument& document,
                                                   const tinygltf::Primitive& primitive,
                                                   Eigen::Index count) {
  std::vector<std::pair<GltfValues, GltfValues>> sets;
  while (true) {
    const auto read = [&](std::string_view name) {
      return read_attribute(document, primitive.attributes, fmt::format("{}_{}", name, sets.size()),
                            count, 4, 4);
    };
    const Result<GltfValues> joints = read("JOINTS");
    const Result<GltfValues> weights = read("WEIGHTS");
    if (!joints || !weights) return (joints ? weights : joints).error();
    if (joints->size() == 0 || weights->size() == 0) break;
    if (joints->minCoeff() < 0 || joints->maxCoeff() > 0xFFFF) {
      return gltf_damage("JOINTS_{} holds what is no joint", sets.size());
    }
    sets.emplace_back(*joints, *weights);
  }
  std::vector<SkinWeights> skin;
  std::vector<float> shares(4 * sets.size());
  for (Eigen::Index v = 0; v < count && !sets.empty(); ++v) {
    for (std::size_t s = 0; s < shares.size(); ++s) {
      shares[s] = static_cast<float>(sets[s / 4].second(static_cast<Eigen::Index>(s % 4), v));
    }
    SkinWeights& strongest = skin.emplace_back(strongest_weights(shares));
    for (std::uint16_t& slot : strongest.joints) {
      slot = static_cast<std::uint16_t>(sets[slot / 4].first(slot % 4, v));
    }
  }
  return skin;
}

/// Builds a primitive from the corners of its triangles.
struct VertexMerger {
  const Model* vertices;
  GltfPrimitive merged = {};
  std::map<std::tuple<std::array<float, 3>, Rgb, std::array<std::uint16_t, 4>>, std::uint32_t>
      known = {};

  std::uint32_t add(std::uint32_t vertex) {
    const Eigen::Vector3f& position = vertices->positions[vertex];
    const Rgb color =
        vertices->colors.empty() ? Rgb{} : to_rgb(255 * vertices->colors.values[vertex].head<3>());
    const SkinWeights skin = vertices->weights.empty() ? SkinWeights() : vertices->weights[vertex];
    const auto [entry, is_new] =
        known.try_emplace({{position.x(), position.y(), position.z()}, color, skin.joints},
                          static_cast<std::uint32_t>(known.size()));
    if (is_new) {
      merged.mesh.positions.push_back(position);
      if (!vertices->colors.empty()) merged.mesh.colors.push_back(color);
      if (!vertices->weights.empty()) merged.weights.push_back(skin);
    }
    return entry->second;
  }
};

}  // namespace

Result<std::vector<Triangle>> read_gltf_triangles(const GltfDocument& document,
                                                  const tinygltf::Primitive& primitive,
                                                  Eigen::Index count) {
  std::vector<std::uint32_t> corners(static_cast<std::size_t>(count));
  std::iota(corners.begin(), corners.end(), 0U);
  if (primitive.indices >= 0) {
    const Result<GltfValues> indices = read_gltf_accessor(document, primitive.indices, 1, 1);
    if (!indices) return indices.error();
    if (indices->minCoeff() < 0 || indices->maxCoeff() >= static_cast<double>(count)) {
      return gltf_damage(
          "accessor {} has an index out of range: it names a vertex that does not exist",
          primitive.indices);
    }
    corners.assign(indices->data(), indices->data() + indices->size());
  }
  std::vector<Triangle> triangles;
  const std::size_t step = primitive.mode == TINYGLTF_MODE_TRIANGLES ? 3 : 1;
  for (std::size_t i = 0; i + 2 < corners.size(); i += step) {
    Triangle triangle = {corners[i], corners[i + 1], corners[i + 2]};
    if (primitive.mode == TINYGLTF_MODE_TRIANGLE_FAN) triangle[0] = corners[0];
    if (primitive.mode == TINYGLTF_MODE_TRIANGLE_STRIP && i % 2 == 1) {
      std::swap(triangle[1], triangle[2]);
    }
    triangles.push_back(triangle);
  }
  return triangles;
}

Result<Model> read_gltf_vertices(const GltfDocument& document, const tinygltf::Primitive& primitive,
                                 const GltfMaterial& material,
                                 const std::vector<double>& morph_weights) {
  Model part;
  const auto positions = read_positions(document, primitive, morph_weights);
  if (!positions) return positions.error();
  const Eigen::Index count = positions->cols();
  if (count == 0) return part;
  auto weights = read_skin_weights(document, primitive, count);
  if (!weights) return weights.error();
  const auto colors = read_attribute(document, primitive.attributes, "COLOR_0", count, 3, 4);
  if (!colors) return colors.error();
  const auto uvs = read_attribute(document, primitive.attributes,
                                  fmt::format("TEXCOORD_{}", material.uv_set), count, 2, 2);
  if (!uvs) return uvs.error();
  // Exporters write normals that are no numbers for triangles without area.
  const auto normals = read_attribute(document, primitive.attributes, "NORMAL", count, 3, 3);

  part.weights = *std::move(weights);
  for (Eigen::Index v = 0; v < count; ++v) {
    part.positions.emplace_back(positions->col(v).cast<float>());
    if (normals && normals->size() > 0)
      part.normals.values.emplace_back(normals->col(v).cast<float>());
    if (uvs->size() > 0)
      part.uvs.values.push_back(material.image_from_uv *
                                Eigen::Vector2f(uvs->col(v).cast<float>()));
    if (colors->size() == 0) continue;
    Eigen::Vector4f& color = part.colors.values.emplace_back(
        srgb_of(colors->col(v).head<3>().cast<float>()).homogeneous());
    if (colors->rows() == 4) color[3] = static_cast<float>(std::clamp((*colors)(3, v), 0.0, 1.0));
  }
  return part;
}

Result<GltfPrimitive> read_gltf_primitive(const GltfDocument& document,
                                          const tinygltf::Primitive& primitive,
                                          const GltfMaterial& material,
                                          const std::vector<double>& morph_weights) {
  const Result<Model> vertices = read_gltf_vertices(document, primitive, material, morph_weights);
  if (!vertices) return vertices.error();
  if (vertices->positions.empty() || primitive.mode < TINYGLTF_MODE_TRIANGLES)
    return GltfPrimitive();
  const auto triangles = read_gltf_triangles(document, primitive, std::ssize(vertices->positions));
  if (!triangles) return triangles.error();

  const std::vector<Eigen::Vector2f>& uvs = vertices->uvs.values;
  VertexMerger merger = {&*vertices};
  Mesh& mesh = merger.merged.mesh;
  for (const auto& [a, b, c] : *triangles) {
    const Triangle triangle = {merger.add(a), merger.add(b), merger.add(c)};
    if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0]) {
      continue;
    }
    mesh.triangles.push_back(triangle);
    if (uvs.empty() || !material.surface.image) continue;
    mesh.uvs.push_back({uvs[a], uvs[b], uvs[c]});
    if (!(uvs[a] + uvs[b] + uvs[c]).allFinite())
      return gltf_damage("a texture transform is not finite");
  }
  return std::move(merger.merged);
}

}  // namespace telemesh
