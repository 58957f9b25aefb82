#pragma once

#include "telemesh/formats/gltf_document.h"
#include "telemesh/formats/gltf_material.h"

namespace telemesh {

/// A primitive's vertices as they are stored, with the texture coordinates that `material` asks
/// for. Joints count in the node's skin.
Result<Model> read_gltf_vertices(const GltfDocument& document, const tinygltf::Primitive& primitive,
                                 const GltfMaterial& material,
                                 const std::vector<double>& morph_weights);

/// Of a list, a strip or a fan over `count` vertices.
Result<std::vector<Triangle>> read_gltf_triangles(const GltfDocument& document,
                                                  const tinygltf::Primitive& primitive,
                                                  Eigen::Index count);

/// The triangles of one primitive. Vertices that differ only in their normals or texture
/// coordinates are merged, so that seams do not open the surface.
struct GltfPrimitive {
  /// It has no materials. It is empty for points and lines.
  Mesh mesh;
  /// For each vertex. Joints count in the node's skin. Empty without JOINTS_0.
  std::vector<SkinWeights> weights;
};

Result<GltfPrimitive> read_gltf_primitive(const GltfDocument& document,
                                          const tinygltf::Primitive& primitive,
                                          const GltfMaterial& material,
                                          const std::vector<double>& morph_weights);

}  // namespace telemesh
