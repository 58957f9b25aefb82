#include <draco/compression/expert_encode.h>

#include "telemesh/core/input_error.h"
#include "telemesh/io/gltf_compression.h"

namespace telemesh {

namespace {

void add_draco_attribute(const VertexStream& stream, draco::Mesh& mesh) {
  using Kind = draco::GeometryAttribute;
  constexpr std::array kKinds = {Kind::POSITION, Kind::NORMAL,  Kind::TEX_COORD,
                                 Kind::COLOR,    Kind::GENERIC, Kind::GENERIC};
  const bool is_joints = stream.kind == VertexStream::kJoints;
  const draco::DataType type = is_joints ? draco::DT_UINT16 : draco::DT_FLOAT32;
  Kind layout;
  layout.Init(kKinds[stream.kind], nullptr, static_cast<std::uint8_t>(stream.values.rows()), type,
              false, stream.values.rows() * draco::DataTypeLength(type), 0);
  draco::DataBuffer& buffer =
      *mesh.attribute(mesh.AddAttribute(layout, true, mesh.num_points()))->buffer();
  const std::span<const float> values(stream.values.data(), stream.values.size());
  if (is_joints) {
    const std::vector<std::uint16_t> joints(values.begin(), values.end());
    buffer.Write(0, joints.data(), std::span(joints).size_bytes());
  } else {
    buffer.Write(0, values.data(), values.size_bytes());
  }
}

}  // namespace

DracoPrimitive encode_draco(const std::vector<VertexStream>& streams,
                            const std::vector<Triangle>& triangles, const Eigen::AlignedBox3f& box,
                            bool keeps_order) {
  // The default of Draco's own program.
  constexpr int kSpeed = 3;
  draco::Mesh mesh;
  mesh.set_num_points(static_cast<std::uint32_t>(streams[0].values.cols()));
  for (const VertexStream& stream : streams) add_draco_attribute(stream, mesh);
  for (const Triangle& t : triangles)
    mesh.AddFace({draco::PointIndex(t[0]), draco::PointIndex(t[1]), draco::PointIndex(t[2])});
  if (!keeps_order) {
    mesh.DeduplicateAttributeValues();
    mesh.DeduplicatePointIds();
  }

  draco::ExpertEncoder encoder(mesh);
  encoder.SetSpeedOptions(kSpeed, kSpeed);
  encoder.SetTrackEncodedProperties(true);
  encoder.SetEncodingMethod(keeps_order ? draco::MESH_SEQUENTIAL_ENCODING
                                        : draco::MESH_EDGEBREAKER_ENCODING);
  encoder.SetAttributeExplicitQuantization(0, streams[0].bits, 3, box.min().data(),
                                           std::max(box.sizes().maxCoeff(), 1e-20F));
  for (std::size_t s = 1; s < streams.size(); ++s) {
    if (streams[s].bits > 0) encoder.SetAttributeQuantization(static_cast<int>(s), streams[s].bits);
  }
  draco::EncoderBuffer buffer;
  if (const draco::Status status = encoder.EncodeToBuffer(&buffer); !status.ok()) {
    throw InputError("Draco cannot code this mesh: {}\nTry --keep-order, or --codec meshopt.",
                     status.error_msg_string());
  }
  return {
      {buffer.data(), buffer.size()}, encoder.num_encoded_points(), encoder.num_encoded_faces()};
}

}  // namespace telemesh
