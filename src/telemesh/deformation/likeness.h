#pragma once

#include <array>
#include <optional>
#include <span>

#include "telemesh/animation/body_rig.h"

namespace telemesh {

/// What a person is known again by: their measures and their clothes. It is nothing of the face.
struct Likeness {
  /// Of the head, the trunk, the upper arms, the thighs and the shins.
  using Colors = std::array<Rgb, 5>;

  Physique physique;
  std::optional<Colors> colors;

  /// Moves a little toward a later sight of the same person.
  void follow(const Likeness& later);
};

/// `mesh` has vertex colours or none, and `segments` the bone of each vertex.
Likeness likeness_of(const Physique& physique, const Mesh& mesh, std::span<const Bone> segments);

/// Under 1 for two sights of one person.
float unlikeness(const Likeness& a, const Likeness& b);

}  // namespace telemesh
