#include <meshoptimizer.h>

#include "telemesh/io/gltf_compression.h"

namespace telemesh {

namespace {

unsigned char* unsigned_bytes(std::string& bytes) {
  return reinterpret_cast<unsigned char*>(bytes.data());
}

MeshoptView encode_vertex_bytes(const void* values, std::size_t count, std::size_t stride,
                                const char* filter) {
  MeshoptView view{std::string(meshopt_encodeVertexBufferBound(count, stride), '\0'), count, stride,
                   "ATTRIBUTES", filter};
  // The extension is defined for this version alone.
  meshopt_encodeVertexVersion(0);
  view.bytes.resize(meshopt_encodeVertexBuffer(unsigned_bytes(view.bytes), view.bytes.size(),
                                               values, count, stride));
  return view;
}

MeshoptView encode_octahedral(const VertexStream& normals) {
  const auto count = static_cast<std::size_t>(normals.values.cols());
  const std::size_t stride = normals.bits > 8 ? 8 : 4;
  Eigen::MatrixXf padded = Eigen::MatrixXf::Zero(4, normals.values.cols());
  padded.topRows(3) = normals.values;
  std::string filtered(count * stride, '\0');
  meshopt_encodeFilterOct(filtered.data(), count, stride, std::min(normals.bits, 16),
                          padded.data());
  return encode_vertex_bytes(filtered.data(), count, stride, "OCTAHEDRAL");
}

/// meshoptimizer's own encoder picks an exponent for each vertex. One for all keeps the error even,
/// and the vertices that two parts share together.
MeshoptView encode_exponential(VertexStream& stream, float range) {
  constexpr int kMantissaBits = 22;
  constexpr int kLeastExponent = -100;
  const std::span<float> values(stream.values.data(), stream.values.size());
  const float largest = stream.values.cwiseAbs().maxCoeff();
  const int exponent =
      std::max({std::ilogb(std::ldexp(range, -stream.bits)),
                std::ilogb(std::ldexp(largest, 1 - kMantissaBits)), kLeastExponent});
  for (float& value : values)
    value = std::ldexp(std::round(std::ldexp(value, -exponent)), exponent);
  for (Eigen::Index v = 0; stream.kind == VertexStream::kWeights && v < stream.values.cols(); ++v) {
    Eigen::Index strongest = 0;
    stream.values.col(v).maxCoeff(&strongest);
    stream.values(strongest, v) += 1 - stream.values.col(v).sum();
  }
  std::vector<std::uint32_t> words;
  words.reserve(values.size());
  for (const float value : values) {
    const auto mantissa = static_cast<std::int32_t>(std::ldexp(value, -exponent));
    words.push_back((static_cast<std::uint32_t>(mantissa) & 0xFFFFFF) |
                    static_cast<std::uint32_t>(exponent) << 24);
  }
  return encode_vertex_bytes(words.data(), stream.values.cols(), 4 * stream.values.rows(),
                             "EXPONENTIAL");
}

}  // namespace

void order_for_meshopt(std::vector<VertexStream>& streams, std::vector<Triangle>& triangles) {
  const auto count = static_cast<std::size_t>(streams[0].values.cols());
  std::uint32_t* indices = triangles[0].data();
  const std::size_t index_count = 3 * triangles.size();
  meshopt_optimizeVertexCacheStrip(indices, indices, index_count, count);
  std::vector<std::uint32_t> places(count);
  const std::size_t used =
      meshopt_optimizeVertexFetchRemap(places.data(), indices, index_count, count);
  meshopt_remapIndexBuffer(indices, indices, index_count, places.data());
  for (VertexStream& stream : streams) {
    Eigen::MatrixXf ordered(stream.values.rows(), used);
    meshopt_remapVertexBuffer(ordered.data(), stream.values.data(), count,
                              sizeof(float) * ordered.rows(), places.data());
    stream.values = std::move(ordered);
  }
}

MeshoptView encode_meshopt(VertexStream& stream, float range) {
  if (stream.kind == VertexStream::kNormal) return encode_octahedral(stream);
  if (stream.kind != VertexStream::kJoints) return encode_exponential(stream, range);
  const std::vector<std::uint16_t> joints(stream.values.data(),
                                          stream.values.data() + stream.values.size());
  return encode_vertex_bytes(joints.data(), stream.values.cols(), 8, "NONE");
}

MeshoptView encode_meshopt(const std::vector<Triangle>& triangles, std::size_t vertex_count,
                           bool keeps_order) {
  const std::size_t count = 3 * triangles.size();
  const auto bound =
      keeps_order ? meshopt_encodeIndexSequenceBound : meshopt_encodeIndexBufferBound;
  MeshoptView view{std::string(bound(count, vertex_count), '\0'), count, sizeof(std::uint32_t),
                   keeps_order ? "INDICES" : "TRIANGLES"};
  meshopt_encodeIndexVersion(1);
  unsigned char* bytes = unsigned_bytes(view.bytes);
  view.bytes.resize(
      keeps_order
          ? meshopt_encodeIndexSequence(bytes, view.bytes.size(), triangles[0].data(), count)
          : meshopt_encodeIndexBuffer(bytes, view.bytes.size(), triangles[0].data(), count));
  return view;
}

}  // namespace telemesh
