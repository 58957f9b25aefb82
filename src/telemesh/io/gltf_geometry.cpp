#include "telemesh/core/input_error.h"
#include "telemesh/io/gltf_output.h"

namespace telemesh {

namespace {

constexpr const char* kDracoExtension = "KHR_draco_mesh_compression";

GltfJson vertex_accessor(const VertexStream& stream) {
  GltfJson accessor = {
      {"componentType", stream.kind == VertexStream::kJoints ? kGltfUnsignedShort : kGltfFloat},
      {"count", stream.values.cols()},
      {"type", fmt::format("VEC{}", stream.values.rows())}};
  if (stream.kind == VertexStream::kPosition) {
    accessor["min"] = gltf_numbers(stream.values.rowwise().minCoeff().eval());
    accessor["max"] = gltf_numbers(stream.values.rowwise().maxCoeff().eval());
  }
  return accessor;
}

GltfJson index_accessor(std::size_t triangles, bool is_short) {
  return {{"componentType", is_short ? kGltfUnsignedShort : kGltfUnsignedInt},
          {"count", 3 * triangles},
          {"type", "SCALAR"}};
}

GltfJson add_plain_primitive(const std::vector<VertexStream>& streams,
                             const std::vector<Triangle>& triangles, GltfOutput& gltf) {
  const auto add = [&](const auto& values, GltfJson accessor, bool is_short, int target) {
    if (!is_short) return gltf.add_accessor(values, std::move(accessor), target);
    const std::vector<std::uint16_t> shorts(values.begin(), values.end());
    return gltf.add_accessor(std::span(shorts), std::move(accessor), target);
  };
  GltfJson primitive;
  for (const VertexStream& stream : streams) {
    primitive["attributes"][VertexStream::kNames[stream.kind]] =
        add(std::span<const float>(stream.values.data(), stream.values.size()),
            vertex_accessor(stream), stream.kind == VertexStream::kJoints, kGltfVertexBuffer);
  }
  if (triangles.empty()) return primitive;
  const bool is_short = streams[0].values.cols() <= 0xFFFF;
  primitive["indices"] =
      add(std::span(triangles[0].data(), 3 * triangles.size()),
          index_accessor(triangles.size(), is_short), is_short, kGltfIndexBuffer);
  return primitive;
}

GltfJson add_draco_primitive(const std::vector<VertexStream>& streams,
                             const std::vector<Triangle>& triangles, const Eigen::AlignedBox3f& box,
                             bool keeps_order, GltfOutput& gltf) {
  gltf.use_extension(kDracoExtension, true);
  const DracoPrimitive coded = encode_draco(streams, triangles, box, keeps_order);
  GltfJson primitive;
  GltfJson extension = {{"bufferView", gltf.add_view(coded.bytes)}};
  for (std::size_t s = 0; s < streams.size(); ++s) {
    const char* name = VertexStream::kNames[streams[s].kind];
    GltfJson accessor = vertex_accessor(streams[s]);
    accessor["count"] = coded.vertices;
    primitive["attributes"][name] = gltf.list("accessors").add(accessor);
    extension["attributes"][name] = s;
  }
  primitive["indices"] =
      gltf.list("accessors").add(index_accessor(coded.triangles, coded.vertices <= 0xFFFF));
  primitive["extensions"][kDracoExtension] = extension;
  return primitive;
}

GltfJson add_meshopt_primitive(std::vector<VertexStream> streams, std::vector<Triangle> triangles,
                               const Eigen::AlignedBox3f& box, bool keeps_order, GltfOutput& gltf) {
  if (!keeps_order && !triangles.empty()) order_for_meshopt(streams, triangles);
  GltfJson primitive;
  for (VertexStream& stream : streams) {
    float range = stream.kind == VertexStream::kPosition ? box.sizes().maxCoeff() : 1;
    if (stream.kind == VertexStream::kUv)
      range = (stream.values.rowwise().maxCoeff() - stream.values.rowwise().minCoeff()).maxCoeff();
    const MeshoptView view = encode_meshopt(stream, range);
    GltfJson accessor = vertex_accessor(stream);
    accessor["bufferView"] = gltf.add_view(view, kGltfVertexBuffer);
    if (stream.kind == VertexStream::kNormal) {
      gltf.use_extension("KHR_mesh_quantization", true);
      accessor.update(
          {{"componentType", view.stride == 4 ? kGltfByte : kGltfShort}, {"normalized", true}});
    }
    primitive["attributes"][VertexStream::kNames[stream.kind]] =
        gltf.list("accessors").add(accessor);
  }
  if (triangles.empty()) return primitive;
  GltfJson accessor = index_accessor(triangles.size(), false);
  accessor["bufferView"] = gltf.add_view(
      encode_meshopt(triangles, streams[0].values.cols(), keeps_order), kGltfIndexBuffer);
  primitive["indices"] = gltf.list("accessors").add(accessor);
  return primitive;
}

/// The fewest bits with which no vertex moves farther than `max_error`.
int gltf_bits_within(double max_error, const Eigen::AlignedBox3f& box) {
  const double steps = box.sizes().maxCoeff() * std::sqrt(3.0) / 2 / max_error;
  const double bits = std::ceil(std::log2(steps + 1));
  if (bits > AttributeBits::kMost) {
    throw InputError(
        "An error of at most {} m would need more than {} bits.\nAllow a larger one, or write the "
        "file without --codec.",
        max_error, AttributeBits::kMost);
  }
  return std::max(static_cast<int>(bits), AttributeBits::kFewest);
}

}  // namespace

GltfJson add_gltf_primitive(const Model& shape, const Eigen::AlignedBox3f& box,
                            GltfCompression compression, const ModelCoding& coding,
                            GltfOutput& gltf) {
  AttributeBits bits = coding.bits;
  if (coding.max_error) bits.position = gltf_bits_within(*coding.max_error, box);
  std::vector<VertexStream> streams = vertex_streams(shape, bits);
  GltfJson primitive;
  if (compression == GltfCompression::kMeshopt) {
    primitive =
        add_meshopt_primitive(std::move(streams), shape.triangles, box, coding.keeps_order, gltf);
  } else if (compression == GltfCompression::kDraco && !shape.triangles.empty()) {
    primitive = add_draco_primitive(streams, shape.triangles, box, coding.keeps_order, gltf);
  } else {
    primitive = add_plain_primitive(streams, shape.triangles, gltf);
  }
  if (shape.triangles.empty()) primitive["mode"] = 0;
  return primitive;
}

}  // namespace telemesh
