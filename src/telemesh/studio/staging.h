#pragma once

#include <Eigen/Geometry>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "telemesh/studio/performer.h"

namespace telemesh {

/// A performer in its own units, standing anywhere with +Y up, and how to show it.
struct Act {
  std::shared_ptr<const Performer> performer;
  /// Otherwise it holds its last pose. Before time 0, every act holds its first.
  bool loops = true;
  /// Holds its first pose throughout.
  bool is_still = false;
  /// At time 0. When absent, the unit is taken to be the power of ten that makes the performer's
  /// longest side 0.3 to 3 m.
  std::optional<float> height_m = std::nullopt;
  /// It is in the world already, and is not moved into the row.
  bool is_placed = false;
};

struct StagedActs {
  Performers performers;
  /// For each, the metres in one of its units.
  std::vector<float> scales;
  /// Around all that they do, judged from a few dozen instants.
  Eigen::AlignedBox3f bounds;
};

/// Puts acts on the floor y = 0, in a row along X that is centred on the origin, with room between
/// them for all that they do. A human is turned to face +Z on average. Throws InputError for a
/// performer of no size.
StagedActs stage_acts(std::span<const Act> acts);

}  // namespace telemesh
