#pragma once

#include <span>
#include <vector>

#include "telemesh/geometry/camera.h"

namespace telemesh {

inline constexpr float kCoarseHullStepM = 0.04F;

/// Says where the performers are when no camera has depth: the points of a coarse lattice between
/// the cameras that most of them have in their picture, and none outside its mask. There is one
/// projector and one frame for each camera.
void find_coarse_hull(std::span<const Projector> projectors, std::span<const CameraFrame> frames,
                      std::vector<Eigen::Vector3f>& points);

}  // namespace telemesh
