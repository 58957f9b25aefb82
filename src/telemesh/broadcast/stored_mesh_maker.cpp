#include "telemesh/broadcast/stored_mesh_maker.h"

#include <meshoptimizer.h>

#include "telemesh/deformation/surface_weights.h"
#include "telemesh/deformation/weld_cutting.h"
#include "telemesh/geometry/textured_vertices.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {

namespace {

// Of a stored mesh's bytes, the skeleton and the seams take about this many, and a vertex with its
// triangles, texture coordinates and weights this many. About two fifths go to vertices.
constexpr std::size_t kHeadBytes = 4500;
constexpr std::size_t kVertexBytes = 8;
constexpr std::size_t kBytesForVertex = 20;
constexpr float kTexelsInByte = 10;

SegmentedMesh simplified(const SegmentedMesh& parts, std::size_t vertices) {
  constexpr float kLargestErrorShare = 0.02F;
  const Mesh& fine = parts.mesh;
  SegmentedMesh coarse{{}, {}, parts.flesh};
  if (fine.triangles.empty()) return coarse;
  std::vector<Triangle>& triangles = coarse.mesh.triangles;
  triangles.resize(fine.triangles.size());
  const std::size_t corners = meshopt_simplify(
      triangles[0].data(), fine.triangles[0].data(), 3 * fine.triangles.size(),
      fine.positions[0].data(), fine.positions.size(), sizeof(Eigen::Vector3f),
      3 * std::min(2 * vertices, fine.triangles.size()), kLargestErrorShare, 0, nullptr);
  triangles.resize(corners / 3);
  constexpr std::uint32_t kUnused = 0xFFFFFFFF;
  std::vector<std::uint32_t> places(fine.positions.size(), kUnused);
  for (Triangle& triangle : triangles) {
    for (std::uint32_t& v : triangle) {
      if (places[v] == kUnused) {
        places[v] = static_cast<std::uint32_t>(coarse.segments.size());
        coarse.mesh.positions.push_back(fine.positions[v]);
        coarse.segments.push_back(parts.segments[v]);
      }
      v = places[v];
    }
  }
  return coarse;
}

std::string jpeg_within(const ColorImage& image, std::size_t bytes) {
  std::string jpeg;
  for (const int quality : {88, 80, 70, 58, 45, 32, 20}) {
    jpeg = encode_jpeg(image, quality);
    if (jpeg.size() <= bytes) break;
  }
  return jpeg;
}

void add_texture(const Mesh& painted, std::size_t bytes, Model& model) {
  TexturedVertices split = split_at_seams(painted);
  model.uvs = {std::move(split.uvs), std::move(split.triangles)};
  model.images = {{"", jpeg_within(*painted.materials.at(0).texture, bytes)}};
  ModelMaterial& material = model.materials.emplace_back();
  material.is_unlit = true;
  material.image(TextureRole::kBaseColor) = 0;
}

}  // namespace

StoredMeshMaker::StoredMeshMaker(const StageSnapshot& snapshot, std::size_t index)
    : snapshot_(&snapshot),
      index_(index),
      parts_(segment_mesh(
          mesh_of_person(snapshot.stage(StageSnapshot::kStoredVoxelM), snapshot.bodies, index),
          snapshot.bodies[index].physique, snapshot.bodies[index].pose)) {
  cut_welds(parts_);
}

Model StoredMeshMaker::make(std::size_t bytes) const {
  bytes = std::clamp<std::size_t>(bytes, 2 * kHeadBytes, 40'000 * kBytesForVertex);
  const SegmentedMesh light = simplified(parts_, bytes / kBytesForVertex);
  Model model;
  model.positions = light.mesh.positions;
  model.triangles = light.mesh.triangles;
  model.weights = surface_weights(light);

  const std::size_t texture_bytes =
      bytes - std::min(kHeadBytes + kVertexBytes * model.positions.size(), 3 * bytes / 4);
  // An atlas has about four texels for each pixel of the surface.
  const float pixel_m = std::sqrt(4 * static_cast<float>(surface_area(light.mesh)) /
                                  (kTexelsInByte * static_cast<float>(texture_bytes)));
  const Mesh painted = snapshot_->painted(light.mesh, index_, Appearance::kTexture, pixel_m);
  if (!painted.uvs.empty()) add_texture(painted, texture_bytes, model);
  return model;
}

}  // namespace telemesh
