#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "telemesh/animation/model.h"
#include "telemesh/codec/model_coding.h"

namespace telemesh {

enum class GltfCompression : std::uint8_t { kNone, kDraco, kMeshopt };

/// One attribute of a primitive's vertices, as glTF counts it.
struct VertexStream {
  enum Kind : std::uint8_t { kPosition, kNormal, kUv, kColor, kJoints, kWeights };
  static constexpr std::array kNames = {"POSITION", "NORMAL",   "TEXCOORD_0",
                                        "COLOR_0",  "JOINTS_0", "WEIGHTS_0"};

  Kind kind = kPosition;
  /// A column for each vertex.
  Eigen::MatrixXf values;
  /// What compression keeps of them.
  int bits = 0;
};

/// The attributes of a shape whose seams are split. The first is the position.
std::vector<VertexStream> vertex_streams(const Model& shape, const AttributeBits& bits);

struct DracoPrimitive {
  std::string bytes;
  /// As they will be decoded.
  std::size_t vertices = 0;
  std::size_t triangles = 0;
};

/// An attribute's id is its place in `streams`. Positions are quantised in `box`, so that the parts
/// of a model meet. Throws InputError.
DracoPrimitive encode_draco(const std::vector<VertexStream>& streams,
                            const std::vector<Triangle>& triangles, const Eigen::AlignedBox3f& box,
                            bool keeps_order);

/// A buffer view of EXT_meshopt_compression.
struct MeshoptView {
  std::string bytes;
  std::size_t count = 0;
  std::size_t stride = 0;
  const char* mode = "ATTRIBUTES";
  const char* filter = "NONE";
};

/// Puts the triangles and the vertices in the order that compresses and draws best.
void order_for_meshopt(std::vector<VertexStream>& streams, std::vector<Triangle>& triangles);

/// Normals become four signed and normalised integers, joints shorts, and the rest floats. Those
/// are rounded in `stream` too, to a power of two no coarser than its bits of `range`.
MeshoptView encode_meshopt(VertexStream& stream, float range);

/// The indices take four bytes each.
MeshoptView encode_meshopt(const std::vector<Triangle>& triangles, std::size_t vertex_count,
                           bool keeps_order);

}  // namespace telemesh
