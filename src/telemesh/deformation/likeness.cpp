#include "telemesh/deformation/likeness.h"

#include <algorithm>

namespace telemesh {

namespace {

std::optional<std::size_t> garment_of(Bone bone) {
  switch (bone) {
    case Bone::kHead:
      return 0;
    case Bone::kSpine:
    case Bone::kChest:
      return 1;
    case Bone::kLeftUpperArm:
    case Bone::kRightUpperArm:
      return 2;
    case Bone::kLeftThigh:
    case Bone::kRightThigh:
      return 3;
    case Bone::kLeftShin:
    case Bone::kRightShin:
      return 4;
    default:
      return std::nullopt;
  }
}

}  // namespace

void Likeness::follow(const Likeness& later) {
  constexpr float kShare = 0.3F;
  for (const auto measure : Physique::measures())
    physique.*measure += kShare * (later.physique.*measure - physique.*measure);
  if (!colors) colors = later.colors;
  for (std::size_t i = 0; later.colors && i < colors->size(); ++i) {
    (*colors)[i] =
        to_rgb((1 - kShare) * to_vector((*colors)[i]) + kShare * to_vector((*later.colors)[i]));
  }
}

Likeness likeness_of(const Physique& physique, const Mesh& mesh, std::span<const Bone> segments) {
  if (mesh.colors.empty()) return {physique, std::nullopt};
  Likeness::Colors colors;
  std::array<Eigen::Vector4f, std::tuple_size_v<Likeness::Colors>> sums;
  sums.fill(Eigen::Vector4f::Zero());
  for (std::size_t v = 0; v < segments.size(); ++v) {
    if (const auto garment = garment_of(segments[v]))
      sums[*garment] += to_vector(mesh.colors[v]).homogeneous();
  }
  for (std::size_t i = 0; i < colors.size(); ++i)
    colors[i] = to_rgb(sums[i].head<3>() / std::max(sums[i].w(), 1.0F));
  return {physique, colors};
}

float unlikeness(const Likeness& a, const Likeness& b) {
  // A tracker's first measures of someone are off by a few per cent.
  constexpr float kHeightShare = 0.06F;
  constexpr float kColorDistance = 40;
  const float heights = std::abs(std::log(a.physique.height_m() / b.physique.height_m()));
  float squares = 0;
  for (std::size_t i = 0; a.colors && b.colors && i < a.colors->size(); ++i) {
    // One camera sees either the face or the hair.
    squares +=
        (i == 0 ? 0.2F : 1) * (to_vector((*a.colors)[i]) - to_vector((*b.colors)[i])).squaredNorm();
  }
  return std::max(heights / kHeightShare, std::sqrt(squares / 4) / kColorDistance);
}

}  // namespace telemesh
