#pragma once

#include "telemesh/formats/gltf_document.h"
#include "telemesh/formats/gltf_material.h"

namespace telemesh {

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
