#include "telemesh/face/character_head.h"

#include <map>

#include "telemesh/animation/humanoid.h"
#include "telemesh/core/disjoint_sets.h"
#include "telemesh/core/input_error.h"
#include "telemesh/core/printable.h"
#include "telemesh/face/face_chart.h"

namespace telemesh {
namespace {

/// From an ordinary chin to the crown.
constexpr float kHeadHeightM = 0.235F;

void find_pieces(const Mesh& mesh, CharacterHead& head) {
  std::map<std::array<float, 3>, std::uint32_t> first_at;
  DisjointSets sets(mesh.positions.size());
  for (std::uint32_t v = 0; v < mesh.positions.size(); ++v) {
    const Eigen::Vector3f& p = mesh.positions[v];
    head.twins.push_back(first_at.try_emplace({p.x(), p.y(), p.z()}, v).first->second);
    sets.join(v, head.twins.back());
  }
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(a, b);
    sets.join(a, c);
  }
  for (std::uint32_t v = 0; v < mesh.positions.size(); ++v) head.pieces.push_back(sets.find(v));
}

/// The vertices that mostly follow the joint, or one under it.
std::vector<std::uint32_t> vertices_under(const Model& model, std::size_t joint) {
  const Skeleton& skeleton = model.rig->skeleton;
  std::vector<float> is_under(skeleton.size());
  for (std::size_t j = 0; j < skeleton.size(); ++j)
    is_under[j] = skeleton.is_under(j, joint) ? 1 : 0;
  std::vector<std::uint32_t> vertices;
  for (std::uint32_t v = 0; v < model.weights.size(); ++v) {
    float share = 0;
    for (std::size_t slot = 0; slot < 4; ++slot)
      share += model.weights[v].weights[slot] * is_under[model.weights[v].joints[slot]];
    if (share > 0.5F) vertices.push_back(v);
  }
  return vertices;
}

/// Lays the line from one face's nasion to its chin on the other's. They may differ in slope by
/// their shapes alone, so only half of that is evened out.
Eigen::Affine3f to_from(const FaceLandmarks& to, const FaceLandmarks& from) {
  const Eigen::Vector3f wanted = to.chin - to.nasion;
  const Eigen::Vector3f given = from.chin - from.nasion;
  return Eigen::Translation3f((to.chin + to.nasion) / 2) *
         Eigen::Quaternionf::Identity().slerp(
             0.5F, Eigen::Quaternionf(
                       Eigen::AngleAxisf(std::atan2(given.cross(wanted).x(), given.dot(wanted)),
                                         Eigen::Vector3f::UnitX()))) *
         Eigen::Scaling(wanted.norm() / given.norm()) *
         Eigen::Translation3f(-(from.chin + from.nasion) / 2);
}

}  // namespace

Mesh CharacterHead::skin_of(const Mesh& at_rest) const {
  Mesh mesh = at_rest;
  const Eigen::Affine3f face_from_world = world_from_face.inverse();
  for (Eigen::Vector3f& point : mesh.positions) point = face_from_world * point;
  std::size_t kept = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    const std::uint32_t v = mesh.triangles[t][0];
    if (pieces[v] != skin || mesh.positions[v].norm() > 0.7F * kHeadHeightM) continue;
    mesh.triangles[kept] = mesh.triangles[t];
    if (!mesh.uvs.empty()) mesh.uvs[kept] = mesh.uvs[t];
    if (!mesh.triangle_materials.empty())
      mesh.triangle_materials[kept] = mesh.triangle_materials[t];
    ++kept;
  }
  mesh.triangles.resize(kept);
  mesh.uvs.resize(std::min(kept, mesh.uvs.size()));
  mesh.triangle_materials.resize(std::min(kept, mesh.triangle_materials.size()));
  return mesh;
}

CharacterHead find_character_head(const Model& model, const Mesh& at_rest,
                                  const FaceLandmarks& face) {
  constexpr std::string_view kAdvice = "Use a rigged human character with a head bone.";
  if (!model.rig) throw InputError("it has no skeleton, and so no head bone.\n{}", kAdvice);
  const Skeleton& skeleton = model.rig->skeleton;
  const Result<Humanoid> body = find_humanoid(skeleton);
  if (!body)
    throw InputError("it has no human's head bone: {}.\n{}", body.error().message, kAdvice);
  CharacterHead head;
  head.joint = body->head;
  find_pieces(at_rest, head);
  const std::vector<std::uint32_t> vertices = vertices_under(model, head.joint);
  const auto no_head = [&] {
    return InputError(
        "it has no head bone that carries a face with a nose; the likeliest is {}.\n{}",
        printable(skeleton.joints()[head.joint].name, 80), kAdvice);
  };

  // A trunk that leans a little does not tilt the head.
  Eigen::Matrix3f axes =
      body_orientation(*body, forward_kinematics(skeleton, skeleton.rest_pose())).matrix();
  Eigen::Index up = 0;
  if (axes.col(1).cwiseAbs().maxCoeff(&up) > 0.9F) {
    axes.col(1) = std::copysign(1.0F, axes(up, 1)) * Eigen::Vector3f::Unit(up);
    axes.col(2) = axes.col(0).cross(axes.col(1)).normalized();
    axes.col(0) = axes.col(1).cross(axes.col(2));
  }
  const auto upright = [&](std::uint32_t v) -> Eigen::Vector3f {
    return axes.transpose() * at_rest.positions[v];
  };
  // First the head is all that the bone carries, and then the skin without hair or a hat.
  Eigen::AlignedBox3f box;
  Eigen::Vector3f nose = Eigen::Vector3f::Zero();
  for (const bool is_skin_known : {false, true}) {
    const auto counts = [&](std::uint32_t v) {
      return !is_skin_known || head.pieces[v] == head.skin;
    };
    box.setEmpty();
    for (const std::uint32_t v : vertices) {
      if (counts(v)) box.extend(upright(v));
    }
    if (box.isEmpty() || !(box.volume() > 0)) throw no_head();
    std::optional<std::uint32_t> foremost;
    for (const std::uint32_t v : vertices) {
      const Eigen::Vector3f share = (upright(v) - box.min()).cwiseQuotient(box.sizes());
      if (counts(v) && std::abs(share.x() - 0.5F) < 0.12F && share.y() > 0.15F &&
          share.y() < 0.55F && (!foremost || upright(v).z() > upright(*foremost).z()))
        foremost = v;
    }
    if (!foremost) throw no_head();
    head.skin = head.pieces[*foremost];
    nose = upright(*foremost);
  }
  nose.x() = box.center().x();
  head.world_from_face = Eigen::Affine3f(axes) * Eigen::Translation3f(nose) *
                         Eigen::Scaling(box.sizes().y() / kHeadHeightM) *
                         Eigen::Translation3f(-ordinary_nose_tip());
  const std::optional<FaceLandmarks> own = find_landmarks(head.skin_of(at_rest));
  if (!own || !own->has_bridge) throw no_head();
  head.world_from_face = head.world_from_face * to_from(*own, face);
  return head;
}

}  // namespace telemesh
