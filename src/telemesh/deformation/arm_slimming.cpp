#include "telemesh/deformation/arm_slimming.h"

#include <algorithm>
#include <limits>

#include "telemesh/core/statistics.h"

namespace telemesh {

namespace {

bool is_of_arm(Bone bone, std::size_t side) {
  return bone == on_side(Bone::kLeftUpperArm, side) || bone == on_side(Bone::kLeftForearm, side) ||
         bone == on_side(Bone::kLeftHand, side);
}

/// Some places along the cut between an arm and the rest of the body.
std::vector<Eigen::Vector3f> cut_of_arm(std::span<const Triangle> welds, const SegmentedMesh& parts,
                                        std::size_t side) {
  constexpr float kSpacingM = 0.03F;
  std::vector<Eigen::Vector3f> places;
  for (const Triangle& triangle : welds) {
    const auto corners = std::ranges::count_if(
        triangle, [&](std::uint32_t v) { return is_of_arm(parts.segments[v], side); });
    const Eigen::Vector3f& place = parts.mesh.positions[triangle[0]];
    const auto is_near = [&](const Eigen::Vector3f& other) {
      return (other - place).norm() < kSpacingM;
    };
    if (corners % 3 != 0 && std::ranges::none_of(places, is_near)) places.push_back(place);
  }
  return places;
}

/// If the arm is a slab: how many ordinary radii thick it really is, going by its thinnest sides.
std::optional<float> girth_within_slab(const SegmentedMesh& parts, std::size_t side) {
  std::vector<float> girths;
  for (std::size_t v = 0; v < parts.segments.size(); ++v) {
    const Bone bone = parts.segments[v];
    // A hand may be spread, or hold something.
    if (!is_of_arm(bone, side) || bone == on_side(Bone::kLeftHand, side)) continue;
    const auto [offset, radius_m] = parts.flesh.offset_of(bone, parts.mesh.positions[v]);
    girths.push_back(offset.norm() / radius_m * parts.flesh.pill(bone).girth);
  }
  if (girths.empty()) return std::nullopt;
  const float girth = std::max(quantile(girths, 0.25), 1.0F);
  return quantile(girths, 0.9) > 1.8F * girth ? std::optional(girth) : std::nullopt;
}

/// From 0 at `from` to 1 at `to`.
float ramp_between(float from, float to, float value) {
  return std::clamp((value - from) / (to - from), 0.0F, 1.0F);
}

void slim_arm(std::size_t side, float girth, std::span<const Eigen::Vector3f> cut,
              SegmentedMesh& parts) {
  auto& [mesh, segments, flesh] = parts;
  const Eigen::Vector3f shoulder = flesh.joint(on_side(Bone::kLeftUpperArm, side));
  for (std::size_t v = 0; v < segments.size(); ++v) {
    Eigen::Vector3f& position = mesh.positions[v];
    auto [offset, most_m] = flesh.offset_of(segments[v], position);
    float share = ramp_between(0.06F, 0.14F, (position - shoulder).norm() / flesh.scale());
    if (is_of_arm(segments[v], side)) {
      most_m *= 1.1F * girth / flesh.pill(segments[v]).girth;
    } else if (!is_of_arm(segments[v], 1 - side) && offset.norm() > most_m) {
      float cut_m = std::numeric_limits<float>::max();
      for (const Eigen::Vector3f& place : cut) cut_m = std::min(cut_m, (place - position).norm());
      share *= ramp_between(0.12F, 0.03F, cut_m / flesh.scale());
    } else {
      continue;
    }
    // A little is left, so that no triangle is pressed flat.
    position -= 0.9F * share * std::max(offset.norm() - most_m, 0.0F) * offset.normalized();
  }
}

}  // namespace

void slim_welded_arms(std::span<const Triangle> welds, SegmentedMesh& parts) {
  // More than the rim of an armpit.
  constexpr std::size_t kFewestPlaces = 12;
  for (std::size_t side = 0; side < 2; ++side) {
    const std::vector<Eigen::Vector3f> cut = cut_of_arm(welds, parts, side);
    if (cut.size() < kFewestPlaces) continue;
    if (const std::optional<float> girth = girth_within_slab(parts, side))
      slim_arm(side, *girth, cut, parts);
  }
}

}  // namespace telemesh
