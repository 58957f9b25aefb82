#include "telemesh/face/face_graft.h"

#include "telemesh/animation/drawable_model.h"
#include "telemesh/animation/model_assembly.h"
#include "telemesh/face/graft_band.h"
#include "telemesh/face/head_opening.h"
#include "telemesh/media/image_codecs.h"

namespace telemesh {
namespace {

/// Gives the model what the face needs, without changing its look.
void make_room_for_face(Model& model) {
  if (model.materials.empty()) model.materials.emplace_back();
  model.triangle_materials.resize(model.triangles.size());
  model.uvs.values.resize(model.positions.size(), Eigen::Vector2f::Zero());
}

/// It takes the light as the skin around it does.
std::uint16_t add_face_material(const ModelMaterial& skin, const ColorImage& texture,
                                Model& model) {
  ModelMaterial material;
  material.name = "face";
  // Where a map scales these, they alone would make the face of metal.
  if (!skin.image(TextureRole::kMetallicRoughness)) {
    material.metallic = skin.metallic;
    material.roughness = skin.roughness;
  }
  material.is_unlit = skin.is_unlit;
  material.is_double_sided = skin.is_double_sided;
  material.image(TextureRole::kBaseColor) = static_cast<std::uint32_t>(model.images.size());
  model.images.push_back({"face.jpg", encode_jpeg(texture, 95)});
  model.materials.push_back(material);
  return static_cast<std::uint16_t>(model.materials.size() - 1);
}

/// Where a vertex must have been bound, to be at `point` at rest.
Eigen::Vector3f as_bound(const Eigen::Vector3f& point, const SkinWeights& weights,
                         std::span<const Eigen::Matrix4f> to_rest) {
  Eigen::Affine3f blend(Eigen::Matrix4f::Zero());
  for (std::size_t slot = 0; slot < weights.joints.size(); ++slot)
    blend.matrix() += weights.weights[slot] * to_rest[weights.joints[slot]];
  return blend.inverse() * point;
}

/// Between those of the two nearest vertices of the rim.
SkinWeights weights_on_rim(const ChartRing& rim, float turn, const Model& model) {
  const std::size_t count = rim.turns.size();
  const auto after =
      static_cast<std::size_t>(std::ranges::upper_bound(rim.turns, turn) - rim.turns.begin());
  const std::size_t a = (after + count - 1) % count;
  const std::size_t b = after % count;
  const float from_a = std::abs(std::remainder(turn - rim.turns[a], 1.0F));
  const float to_b = std::abs(std::remainder(rim.turns[b] - turn, 1.0F));
  return mix_weights(model.weights[rim.vertices[a]], model.weights[rim.vertices[b]],
                     from_a / std::max(from_a + to_b, 1e-6F));
}

}  // namespace

GraftedFace graft_face(const FaceScan& scan, Model character, const Mesh& at_rest) {
  constexpr int kRings = 48;
  // The cut's straight edges run a little inside the outline, and the disc must stay inside them.
  constexpr float kDiscShare = 0.97F;
  const CharacterHead head = find_character_head(character, at_rest, scan.landmarks);
  const Mesh skin = head.skin_of(at_rest);
  const GraftBand band(scan, skin);
  make_room_for_face(character);
  HeadOpening opening = open_head(head, at_rest, band.skin_radii(), band.outline(), character);
  for (std::size_t n = 0; n < opening.places.size(); ++n) {
    opening.rim.vertices[n] = copy_vertex(opening.rim.vertices[n], character);
    character.uvs.values.back() = chart_uv(opening.places[n]);
  }

  const ModelRig& rig = *character.rig;
  const std::vector<Eigen::Matrix4f> to_rest = rest_from_bound(rig);
  const SkinWeights rigid = {{static_cast<std::uint16_t>(head.joint)}, {1}};
  ChartDisc disc(band.outline(), kRings, kDiscShare);
  const auto first = static_cast<std::uint32_t>(character.positions.size());
  for (const Eigen::Vector2f& place : disc.places) {
    const SkinWeights weights = mix_weights(
        rigid, weights_on_rim(opening.rim, turn_of(place), character), band.heads_share(place));
    const std::uint32_t v = copy_vertex(opening.rim.vertices[0], character);
    character.weights[v] = weights;
    character.positions[v] =
        as_bound(head.world_from_face * band.point_at(place), weights, to_rest);
    character.uvs.values[v] = chart_uv(place);
    if (!character.colors.empty()) character.colors.values[v] = band.tint_at(place).homogeneous();
  }
  Mesh face;
  face.positions = character.positions;
  for (const auto& [a, b, c] : disc.triangles)
    face.triangles.push_back({first + a, first + b, first + c});
  for (std::uint32_t& vertex : disc.rim.vertices) vertex += first;
  join_rings(disc.rim, opening.rim, face.triangles);
  if (!character.normals.empty()) {
    const std::vector<Eigen::Vector3f> normals = vertex_normals(face);
    std::copy(normals.begin() + first, normals.end(), character.normals.values.begin() + first);
  }
  character.triangles.insert(character.triangles.end(), face.triangles.begin(),
                             face.triangles.end());
  character.triangle_materials.resize(
      character.triangles.size(),
      add_face_material(character.materials[opening.material], band.texture(), character));

  std::string head_joint = rig.skeleton.joints()[head.joint].name;
  weld_model(character);
  finish_model(character);
  return {std::move(character), std::move(head_joint), head.world_from_face};
}

}  // namespace telemesh
