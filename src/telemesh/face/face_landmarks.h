#pragma once

#include <optional>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// Points of a face's profile, on its middle plane x = 0.
struct FaceLandmarks {
  /// The dip between the eyes.
  Eigen::Vector3f nasion;
  Eigen::Vector3f nose_tip;
  /// Where the front of the chin turns under.
  Eigen::Vector3f chin;
  /// Without one, the nasion is where an ordinary face has it.
  bool has_bridge = true;

  /// How far down the chart a face goes: to just under the chin.
  [[nodiscard]] float reach_down() const;
};

/// For a head of about a human's size, in about a face's frame. Nothing if the middle plane misses
/// the mesh.
std::optional<FaceLandmarks> find_landmarks(const Mesh& head);

}  // namespace telemesh
