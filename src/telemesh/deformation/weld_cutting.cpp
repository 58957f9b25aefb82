#include "telemesh/deformation/weld_cutting.h"
#include "telemesh/deformation/arm_slimming.h"
#include "telemesh/deformation/hole_closing.h"

namespace telemesh {

namespace {

/// How far from the joint at which `bone` begins its flesh runs into that of the bones above, in
/// metres: to the armpit, or to the crotch. Nothing in the trunk, which is all of one piece.
std::optional<float> reach_of_joint(const Flesh& flesh, Bone bone) {
  const float radius_m = flesh.pill(bone).from_radius_m;
  switch (bone) {
    case Bone::kLeftUpperArm:
    case Bone::kRightUpperArm:
      return 0.02F * flesh.scale() + 1.3F * radius_m;
    case Bone::kLeftThigh:
    case Bone::kRightThigh:
      return 0.05F * flesh.scale() + 1.2F * radius_m;
    default:
      if (bone <= Bone::kRightClavicle) return std::nullopt;
      return 0.04F * flesh.scale() + 1.5F * radius_m;
  }
}

}  // namespace

bool is_joined(const Flesh& flesh, Bone a, Bone b, const Eigen::Vector3f& place) {
  // Loose clothes take the border between neighbours further from their joint.
  const bool are_neighbours = kBoneParents[index_of(std::max(a, b))] == index_of(std::min(a, b));
  while (a != b) {
    Bone& lower = a > b ? a : b;
    const std::optional<float> reach_m = reach_of_joint(flesh, lower);
    if (reach_m && (place - flesh.joint(lower)).norm() > (are_neighbours ? 1.4F : 1) * *reach_m)
      return false;
    lower = static_cast<Bone>(kBoneParents[index_of(lower)]);
  }
  return true;
}

std::size_t cut_welds(SegmentedMesh& parts) {
  Mesh& mesh = parts.mesh;
  const auto may_join = [&](std::uint32_t a, std::uint32_t b) {
    return parts.segments[a] == parts.segments[b] ||
           is_joined(parts.flesh, parts.segments[a], parts.segments[b],
                     (mesh.positions[a] + mesh.positions[b]) / 2);
  };
  const auto cut =
      std::stable_partition(mesh.triangles.begin(), mesh.triangles.end(), [&](const Triangle& t) {
        return may_join(t[0], t[1]) && may_join(t[1], t[2]) && may_join(t[2], t[0]);
      });
  const std::vector<Triangle> welds(cut, mesh.triangles.end());
  if (welds.empty()) return 0;
  mesh.triangles.erase(cut, mesh.triangles.end());
  // The pelvis is so wide that a cap may run from it to a thigh anywhere.
  const auto may_cap = [&](std::uint32_t a, std::uint32_t b) {
    const auto [upper, lower] = std::minmax(parts.segments[a], parts.segments[b]);
    return may_join(a, b) ||
           (lower >= Bone::kLeftThigh && lower <= Bone::kRightThigh && upper == Bone::kHips);
  };
  close_holes(mesh, may_cap);
  slim_welded_arms(welds, parts);
  return welds.size();
}

}  // namespace telemesh
