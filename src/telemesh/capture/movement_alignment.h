#pragma once

#include <cstdint>
#include <optional>

#include "telemesh/capture/movement_trace.h"

namespace telemesh {

struct MovementMatch {
  /// What must be added to the other camera's times.
  std::int64_t offset_us = 0;
  /// How far off that may be.
  std::int64_t doubt_us = 0;
  /// Up to 1.
  double strength = 0;
  /// Whether the movement repeats, so that another offset fits as well. The one given is that
  /// nearest to the cameras' having started together.
  bool is_ambiguous = false;
};

/// The offset between two cameras' clocks, from what both saw move. With poses, it is the one at
/// which neither camera sees through the places where the other sees a moving surface. Without, it
/// is that at which their HeightProfiles are most alike. At least a third of the shorter
/// trace must overlap the other. Nothing if no offset stands out.
std::optional<MovementMatch> align_movements(const MovementTrace& reference,
                                             const MovementTrace& other);

}  // namespace telemesh
