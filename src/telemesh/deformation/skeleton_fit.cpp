#include "telemesh/deformation/skeleton_fit.h"

#include <algorithm>
#include <limits>
#include <numbers>

namespace telemesh {

namespace {

constexpr std::size_t kFitSamples = 5000;

bool is_in_air(const Mesh& mesh, std::span<const Eigen::Vector3f> normals,
               const Flesh::Pill& pill) {
  constexpr float kLeewayM = 0.05F;
  const Eigen::Vector3f place = pill.from + 0.6F * pill.length_m * pill.along;
  std::size_t nearest = 0;
  float least = std::numeric_limits<float>::max();
  for (std::size_t v = 0; v < normals.size(); ++v) {
    const float distance = (mesh.positions[v] - place).squaredNorm();
    if (distance >= least) continue;
    least = distance;
    nearest = v;
  }
  return least > kLeewayM * kLeewayM && normals[nearest].dot(place - mesh.positions[nearest]) > 0;
}

std::array<float, 8> limb_covers_of(const SegmentedMesh& parts) {
  std::array<float, kBoneCount> areas{};
  for (const Triangle& triangle : parts.mesh.triangles)
    areas[index_of(parts.segments[triangle[0]])] += parts.mesh.area_normal(triangle).norm() / 2;
  constexpr std::array kBones = {Bone::kLeftUpperArm, Bone::kLeftForearm, Bone::kLeftThigh,
                                 Bone::kLeftShin};
  std::array<float, 8> covers{};
  for (std::size_t n = 0; n < covers.size(); ++n) {
    const Bone bone = on_side(kBones[n / 2], n % 2);
    const Flesh::Pill& pill = parts.flesh.pill(bone);
    covers[n] = areas[index_of(bone)] /
                (2 * std::numbers::pi_v<float> * pill.radius_m() / pill.girth * pill.length_m);
  }
  return covers;
}

}  // namespace

SkeletonFit measure_fit(const SegmentedMesh& parts, const TrackedBody& body) {
  // Loose clothes, and the back that one camera can only guess, are nearer than this.
  constexpr float kStrayM = 0.14F;
  // Over the third to which a skeleton track raises any confidence.
  constexpr float kTrusted = 0.4F;
  const Mesh& mesh = parts.mesh;
  if (mesh.triangles.empty()) return {1, 1, 1};
  SkeletonFit fit;
  fit.limb_covers = limb_covers_of(parts);
  float area = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); t += 1 + mesh.triangles.size() / kFitSamples) {
    const float own = mesh.area_normal(mesh.triangles[t]).norm();
    area += own;
    if (parts.flesh.distance_m(mesh.positions[mesh.triangles[t][0]]) >
        kStrayM * parts.flesh.scale()) {
      fit.stray_share += own;
    }
  }
  fit.stray_share /= std::max(area, 1e-12F);

  const std::vector<Eigen::Vector3f> normals = vertex_normals(mesh);
  const auto check = [&](Bone bone, BodyPoint end) {
    if (!is_in_air(mesh, normals, parts.flesh.pill(bone))) return;
    ++fit.bones_in_air;
    if (bone == Bone::kChest || body.confidence[index_of(end)] > kTrusted)
      ++fit.trusted_bones_in_air;
  };
  check(Bone::kChest, BodyPoint::kShoulderCenter);
  check(Bone::kHead, BodyPoint::kHead);
  for (std::size_t side = 0; side < 2; ++side) {
    check(on_side(Bone::kLeftUpperArm, side), on_side(BodyPoint::kLeftElbow, side));
    check(on_side(Bone::kLeftForearm, side), on_side(BodyPoint::kLeftWrist, side));
    check(on_side(Bone::kLeftThigh, side), on_side(BodyPoint::kLeftKnee, side));
    check(on_side(Bone::kLeftShin, side), on_side(BodyPoint::kLeftAnkle, side));
  }
  return fit;
}

bool FitJudge::has_whole_limbs(const SkeletonFit& fit) {
  constexpr float kLeastShare = 0.5F;
  // For each mesh. After a minute or so, a limb that stays hidden is taken as it is.
  constexpr float kMemory = 0.993F;
  bool is_whole = true;
  for (std::size_t n = 0; n < best_covers_.size(); ++n) {
    best_covers_[n] = std::max(kMemory * best_covers_[n], std::min(fit.limb_covers[n], 1.0F));
    is_whole = is_whole && fit.limb_covers[n] >= kLeastShare * best_covers_[n];
  }
  return is_whole;
}

bool FitJudge::accepts(const SkeletonFit& fit) {
  // About a hand.
  constexpr float kStrayShare = 0.01F;
  constexpr float kLargestProp = 0.4F;
  constexpr std::size_t kFewestSights = 3;
  constexpr std::size_t kMostSights = 15;
  if (fit.trusted_bones_in_air > 0 || fit.stray_share > kLargestProp) return false;
  if (!has_whole_limbs(fit)) return false;
  if (fit.bones_in_air > 0) return fit.stray_share < kStrayShare;
  stray_shares_.push_back(fit.stray_share);
  if (stray_shares_.size() > kMostSights) stray_shares_.pop_front();
  const float lasting = stray_shares_.size() < kFewestSights ? 0 : std::ranges::min(stray_shares_);
  return fit.stray_share < lasting + kStrayShare;
}

}  // namespace telemesh
