#pragma once

#include <string>
#include <vector>

#include "telemesh/calibration/first_guess.h"
#include "telemesh/core/executor.h"

namespace telemesh {

/// How one camera's depth agrees with the other cameras'.
struct CameraFit {
  /// The median distance from its points to the surfaces that the others see there.
  double residual_m = 0;
  /// The share of its points that another camera sees too.
  double overlap_share = 0;
  /// The share of its points that lie where another camera sees empty space, or the reverse.
  double conflict_share = 0;
  /// How far it could turn against the others before the evidence objects. 0 if not refined.
  double slack_deg = 0;
  /// Why its pose cannot be trusted, as a phrase that follows its name. Empty if it can.
  std::string fault;
};

struct CalibratedRig {
  std::vector<Camera> cameras;
  /// For each camera.
  std::vector<CameraFit> fits;
  /// Whether y = 0 is a floor that the cameras saw.
  bool has_floor = false;
  /// Whether the world is that of an earlier rig.
  bool keeps_world = false;
  /// See draw_overlay().
  ColorImage overlay;

  /// If not, the poses must not be used.
  [[nodiscard]] bool is_trusted() const {
    return std::ranges::all_of(fits, [](const CameraFit& fit) { return fit.fault.empty(); });
  }
};

/// Refines all poses together on depth, puts the floor at y = 0, checks the result and draws it.
CalibratedRig finish_calibration(const FirstGuess& guess, Executor& executor);

}  // namespace telemesh
