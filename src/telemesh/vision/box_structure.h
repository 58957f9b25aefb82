#pragma once

#include <Eigen/Geometry>
#include <array>
#include <string>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

// The calibration structure of Alexiadis et al. 2017 (II-B): four boxes of 56 x 33 x 41 cm with 32
// QR markers. How they stand is ours: a tower that looks different from every side and upside
// down. The origin is on the floor, under the square that all four boxes share, and +Y is up.
// People have printed and built this, so none of it may change.

inline constexpr float kMarkerSideM = 0.13F;
/// The white square around a marker, which is stuck flush into a corner of a face.
inline constexpr float kMarkerPaperM = 0.18F;

/// From the bottom up.
std::array<Eigen::AlignedBox3f, 4> structure_boxes();

/// The boxes, with no colour.
Mesh box_structure_mesh();

/// The sides of a box, going round: +Z, +X, -Z and -X.
inline constexpr std::array<const char*, 4> kBoxSideNames = {"front", "right", "back", "left"};

struct BoxMarker {
  /// What its code says.
  std::string text;
  /// From 1.
  int number = 0;
  std::size_t box = 0;
  std::size_t side = 0;
  /// Otherwise it is at the bottom right.
  bool is_top_left = false;
  Eigen::Vector3f center;
  /// Along the face, for someone who looks at it.
  Eigen::Vector3f right;

  /// Top left, top right, bottom right and bottom left of a square around its centre.
  [[nodiscard]] std::array<Eigen::Vector3f, 4> corners(float side_m = kMarkerSideM) const;
};

std::vector<BoxMarker> box_markers();

}  // namespace telemesh
