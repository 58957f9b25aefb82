#pragma once

#include <optional>

#include "telemesh/tracking/medial_tree.h"
#include "telemesh/tracking/midline.h"

namespace telemesh {

/// The ends of a body's tree, by name (Alexiadis et al. 2017, IV-A-3).
struct Extremities {
  /// From the top of the head to below the hips.
  Midline spine;
  /// Each from the spine to its very tip, in no order. There may be fewer than two
  /// arms, and one leg stands for two that touch.
  std::vector<Midline> arms;
  std::vector<Midline> legs;
  /// Of the person, standing upright.
  float height_m = 0;
};

/// `torso` is the node nearest to the body's geometric median. Of too many ends, those with the
/// most fitting path lengths are kept. Nothing for a shape that is no person.
std::optional<Extremities> find_extremities(const MedialTree& tree, std::size_t torso);

}  // namespace telemesh
