#pragma once

#include <optional>
#include <span>
#include <vector>

#include "telemesh/calibration/flat_patches.h"
#include "telemesh/calibration/structure_fit.h"

namespace telemesh {

struct MarkerPose {
  Eigen::Isometry3d camera_from_structure;
  /// Four for each marker that agrees with the pose.
  std::vector<Landmark> corners;
};

/// The pose that most markers agree with, by Procrustes analysis. `corners` come in fours. A marker
/// that is stuck in the wrong place or the wrong way up is left out. Nothing without markers.
std::optional<MarkerPose> pose_of_most_markers(std::span<const Landmark> corners);

/// Reads the box structure's QR codes. The colour image is first laid flat on each patch of the
/// scan, which undoes the lens and the slant, and gives each corner its place in space.
std::optional<MarkerPose> locate_by_markers(const Camera& camera, const ColorImage& color,
                                            const DepthScan& scan,
                                            std::span<const FlatPatch> patches);

}  // namespace telemesh
