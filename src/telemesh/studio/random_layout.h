#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <vector>

namespace telemesh {

/// Poses for StudioOptions, as someone might put up cameras by eye: in no order, each anywhere in
/// the middle two thirds of its share of the circle, 2 to 3 m from the origin and 0.8 to 2.2 m
/// high, aimed within 15 cm of the performer's middle and rolled by up to 5 degrees. One in five
/// lies on its side.
std::vector<Eigen::Isometry3d> random_layout(int camera_count, std::uint64_t seed);

}  // namespace telemesh
