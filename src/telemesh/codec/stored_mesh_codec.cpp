#include "telemesh/codec/stored_mesh_codec.h"

#include <algorithm>

#include "telemesh/codec/model_codec.h"
#include "telemesh/core/bytes.h"
#include "telemesh/deformation/skeleton_gate.h"

namespace telemesh {

namespace {

constexpr std::string_view kStoredMeshMagic = "TMSM";
constexpr std::uint8_t kStoredMeshVersion = 1;
constexpr std::size_t kPersonOffset = 6;
constexpr float kSeamStepsPerMeter = 10'000;
/// No vertex is further from the hips.
constexpr float kLargestPersonM = 10;

void write_seam_point(const Eigen::Vector3f& point, ByteWriter& writer) {
  for (const float meters : point) {
    writer.write<std::int16_t>(
        std::lround(std::clamp(kSeamStepsPerMeter * meters, -32767.0F, 32767.0F)));
  }
}

Eigen::Vector3f read_seam_point(ByteReader& reader) {
  Eigen::Vector3f point;
  for (float& meters : point)
    meters = static_cast<float>(reader.read<std::int16_t>()) / kSeamStepsPerMeter;
  return point;
}

void write_seams(std::span<const Seam> seams, ByteWriter& writer) {
  writer.write<std::uint8_t>(seams.size());
  for (const Seam& seam : seams) {
    writer.write<std::uint8_t>(seam.first);
    writer.write<std::uint8_t>(seam.second);
    writer.write<std::uint16_t>(std::min(seam.edge_count, 65535));
    writer.write<std::uint8_t>(seam.edges.size());
    for (const Seam::Edge& edge : seam.edges) {
      write_seam_point(edge.first, writer);
      write_seam_point(edge.second, writer);
    }
  }
}

bool read_seams(ByteReader& reader, StoredMesh& mesh) {
  const BoneFrames frames = bone_frames(mesh.physique, mesh.pose);
  mesh.seams.resize(reader.read<std::uint8_t>());
  for (Seam& seam : mesh.seams) {
    const std::size_t first = reader.read<std::uint8_t>();
    const std::size_t second = reader.read<std::uint8_t>();
    const int edge_count = reader.read<std::uint16_t>();
    const std::size_t kept = reader.read<std::uint8_t>();
    if (first >= second || second >= kBoneCount || kept > Seam::kMostEdges) return false;
    seam = {static_cast<Bone>(first), static_cast<Bone>(second), edge_count,
            std::vector<Seam::Edge>(kept)};
    for (Seam::Edge& edge : seam.edges) {
      edge.first = read_seam_point(reader);
      edge.second = read_seam_point(reader);
      edge.length_m = (frames[first] * edge.first - frames[second] * edge.second).norm();
    }
  }
  return !reader.has_failed();
}

Result<StoredMesh> read_stored_head(ByteReader& reader) {
  if (reader.read_bytes(kStoredMeshMagic.size()) != kStoredMeshMagic)
    return Error{"it is not a stored mesh"};
  if (reader.read<std::uint8_t>() != kStoredMeshVersion && !reader.has_failed())
    return Error{"a stored mesh is coded in a newer way; update telemesh"};
  StoredMesh mesh;
  mesh.is_draft = (reader.read<std::uint8_t>() & 1) != 0;
  mesh.person = reader.read<std::uint16_t>();
  for (const auto measure : Physique::measures()) mesh.physique.*measure = reader.read<float>();
  for (float& meters : mesh.pose.position) meters = reader.read<float>();
  for (Eigen::Quaternionf& rotation : mesh.pose.rotations) {
    for (float& part : rotation.coeffs()) part = reader.read<float>();
  }
  if (!is_humanly_possible(mesh.physique, mesh.pose) || !read_seams(reader, mesh))
    return Error{"a stored mesh is cut off or damaged"};
  return mesh;
}

bool has_body_model(const StoredMesh& mesh) {
  const Model& model = mesh.model;
  const auto is_near = [&](const Eigen::Vector3f& position) {
    return (position - mesh.pose.position).norm() < kLargestPersonM;
  };
  const auto is_of_bones = [](const SkinWeights& skin) {
    return std::ranges::max(skin.joints) < kBoneCount && std::ranges::min(skin.weights) >= 0 &&
           std::ranges::max(skin.weights) <= 2;
  };
  return !model.triangles.empty() && model.weights.size() == model.positions.size() &&
         model.images.size() == (model.uvs.empty() ? 0 : 1) &&
         std::ranges::all_of(model.positions, is_near) &&
         std::ranges::all_of(model.weights, is_of_bones);
}

}  // namespace

bool is_stored_mesh(std::string_view bytes) { return bytes.starts_with(kStoredMeshMagic); }

Result<std::string> encode_stored_mesh(const StoredMesh& mesh) {
  if (!is_humanly_possible(mesh.physique, mesh.pose) || !has_body_model(mesh))
    return Error{"the mesh is not of a person with weights for their bones"};
  // A step is about 2 mm in a draft and 1 mm otherwise, and half a texel or less.
  const int finer = mesh.is_draft ? 0 : 1;
  const Result<CodedModel> model =
      encode_model(mesh.model, {.bits = {.position = 10 + finer, .uv = 10 + finer, .weight = 6}});
  if (!model) return model.error();
  std::string bytes(kStoredMeshMagic);
  ByteWriter writer(bytes);
  writer.write<std::uint8_t>(kStoredMeshVersion);
  writer.write<std::uint8_t>(mesh.is_draft ? 1 : 0);
  writer.write<std::uint16_t>(mesh.person);
  for (const auto measure : Physique::measures()) writer.write<float>(mesh.physique.*measure);
  for (const float meters : mesh.pose.position) writer.write<float>(meters);
  for (const Eigen::Quaternionf& rotation : mesh.pose.rotations) {
    for (const float part : rotation.coeffs()) writer.write<float>(part);
  }
  write_seams(mesh.seams, writer);
  writer.write_block(model->bytes);
  return bytes;
}

Result<StoredMesh> decode_stored_mesh_head(std::string_view bytes) {
  ByteReader reader(bytes);
  return read_stored_head(reader);
}

Result<StoredMesh> decode_stored_mesh(std::string_view bytes) {
  ByteReader reader(bytes);
  Result<StoredMesh> mesh = read_stored_head(reader);
  if (!mesh) return mesh;
  const std::string_view coded = reader.read_block();
  if (reader.has_failed()) return Error{"a stored mesh is cut off or damaged"};
  Result<Model> model = decode_model(coded, kMostStoredMeshElements);
  if (!model) return Error{"a stored mesh is damaged: " + model.error().message};
  mesh->model = *std::move(model);
  if (!has_body_model(*mesh)) return Error{"a stored mesh does not go with its skeleton"};
  return mesh;
}

std::string renumber_stored_mesh(std::string bytes, int person) {
  std::string number;
  ByteWriter(number).write<std::uint16_t>(person);
  if (bytes.size() >= kPersonOffset + number.size())
    number.copy(&bytes[kPersonOffset], number.size());
  return bytes;
}

}  // namespace telemesh
