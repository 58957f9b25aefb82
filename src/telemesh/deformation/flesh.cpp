#include "telemesh/deformation/flesh.h"

#include <limits>

#include "telemesh/core/statistics.h"

namespace telemesh {

namespace {

[[gnu::always_inline]] inline std::pair<Eigen::Vector3f, float> offset_from(
    const Flesh::Pill& pill, const Eigen::Vector3f& position) {
  const Eigen::Vector3f offset = position - pill.from;
  const float along_m = std::clamp(offset.dot(pill.along), 0.0F, pill.length_m);
  const float across_m = std::clamp(offset.dot(pill.across), -pill.half_width_m, pill.half_width_m);
  return {offset - along_m * pill.along - across_m * pill.across,
          pill.from_radius_m + along_m / pill.length_m * (pill.to_radius_m - pill.from_radius_m)};
}

}  // namespace

Flesh::Flesh(const Physique& physique, const BoneFrames& frames)
    : frames_(frames), scale_(physique.height_m() / Physique().height_m()) {
  using Vector = Eigen::Vector3f;
  const auto set = [&](Bone bone, const Vector& from, const Vector& to, float from_radius_m,
                       float to_radius_m, float half_width_m = 0) {
    const Eigen::Isometry3f& frame = frames[index_of(bone)];
    pills_[index_of(bone)] = {frame * from,          frame.linear() * (to - from).normalized(),
                              (to - from).norm(),    frame.linear().col(0),
                              scale_ * half_width_m, scale_ * from_radius_m,
                              scale_ * to_radius_m};
  };
  const Physique& p = physique;
  const Vector zero = Vector::Zero();
  set(Bone::kHips, {0, 0.05F * p.trunk_m, -0.01F}, {0, 0.2F * p.trunk_m, 0}, 0.11F, 0.105F, 0.055F);
  set(Bone::kSpine, {0, 0, 0.01F}, {0, 0.3F * p.trunk_m, 0.015F}, 0.105F, 0.11F, 0.045F);
  set(Bone::kChest, {0, 0, 0.015F}, {0, 0.34F * p.trunk_m, 0.015F}, 0.11F, 0.11F, 0.05F);
  set(Bone::kNeck, zero, {0, 0.3F * p.neck_m, 0}, 0.06F, 0.052F);
  set(Bone::kHead, {0, 0.12F * p.neck_m, 0.025F}, {0, 0.47F * p.neck_m, 0}, 0.072F, 0.09F);
  for (std::size_t side = 0; side < 2; ++side) {
    const Vector out(side == 0 ? 1 : -1, 0, 0);
    const auto own = [&](Bone left) { return on_side(left, side); };
    set(own(Bone::kLeftClavicle), 0.12F * p.shoulder_width_m * out, 0.3F * p.shoulder_width_m * out,
        0.065F, 0.055F);
    set(own(Bone::kLeftUpperArm), 0.05F * p.upper_arm_m * out, p.upper_arm_m * out, 0.055F, 0.042F);
    set(own(Bone::kLeftForearm), zero, p.forearm_m * out, 0.042F, 0.03F);
    set(own(Bone::kLeftHand), zero, 1.6F * p.hand_m * out, 0.03F, 0.028F);
    set(own(Bone::kLeftThigh), {0, -0.15F * p.thigh_m, 0}, {0, -p.thigh_m, 0}, 0.088F, 0.058F);
    set(own(Bone::kLeftShin), zero, {0, -p.shin_m, 0}, 0.06F, 0.04F);
    set(own(Bone::kLeftFoot), {0, -0.55F * p.ankle_height_m, -0.15F * p.foot_m},
        {0, -0.6F * p.ankle_height_m, 1.1F * p.foot_m}, 0.042F, 0.036F);
  }
}

[[gnu::flatten]] float Flesh::misfit_m(Bone bone, const Eigen::Vector3f& position,
                                       const Eigen::Vector3f& normal) const {
  constexpr float kFacingM = 0.03F;
  const auto [offset, radius_m] = offset_from(pill(bone), position);
  const float distance_m = std::max(offset.norm(), 1e-6F);
  return distance_m - radius_m + scale_ * kFacingM * (1 - normal.dot(offset) / distance_m);
}

[[gnu::flatten]] Bone Flesh::best_bone(const Eigen::Vector3f& position,
                                       const Eigen::Vector3f& normal) const {
  Bone best = Bone::kHips;
  float least_m = std::numeric_limits<float>::max();
  for (std::size_t b = 0; b < kBoneCount; ++b) {
    const float misfit = misfit_m(static_cast<Bone>(b), position, normal);
    if (misfit >= least_m) continue;
    least_m = misfit;
    best = static_cast<Bone>(b);
  }
  return best;
}

[[gnu::flatten]] float Flesh::distance_m(const Eigen::Vector3f& position) const {
  float least_m = std::numeric_limits<float>::max();
  for (const Pill& one : pills_) {
    const auto [offset, radius_m] = offset_from(one, position);
    least_m = std::min(least_m, offset.norm() - radius_m);
  }
  return least_m;
}

std::pair<Eigen::Vector3f, float> Flesh::offset_of(Bone bone,
                                                   const Eigen::Vector3f& position) const {
  return offset_from(pill(bone), position);
}

void Flesh::fit_girths(std::span<const Eigen::Vector3f> positions,
                       std::span<const Eigen::Vector3f> normals) {
  constexpr std::size_t kSamples = 3000;
  constexpr std::size_t kFewestSamples = 12;
  const std::array<Pill, kBoneCount> ordinary = pills_;
  for (int round = 0; round < 2; ++round) {
    std::array<std::vector<float>, kBoneCount> shares;
    for (std::size_t v = 0; v < positions.size(); v += 1 + positions.size() / kSamples) {
      const std::size_t b = index_of(best_bone(positions[v], normals[v]));
      const auto [offset, radius_m] = offset_from(ordinary[b], positions[v]);
      shares[b].push_back(offset.norm() / radius_m);
    }
    for (std::size_t b = 0; b < kBoneCount; ++b) {
      if (shares[b].size() < kFewestSamples) continue;
      const float share = std::clamp(median(std::move(shares[b])), 0.6F, 1.6F);
      pills_[b].girth = share;
      pills_[b].from_radius_m = share * ordinary[b].from_radius_m;
      pills_[b].to_radius_m = share * ordinary[b].to_radius_m;
    }
  }
}

}  // namespace telemesh
