#pragma once

#include <Eigen/Core>
#include <vector>

namespace telemesh {

/// Points along the middle of a part of the body, in order. Never empty.
using Midline = std::vector<Eigen::Vector3f>;

float midline_length_m(const Midline& line);

/// Beyond either end, it is that end.
Eigen::Vector3f point_along(const Midline& line, float distance_m);

/// The same line with a point about every centimetre, and without the steps of a lattice. Its ends
/// stay.
Midline smoothed_midline(const Midline& line);

/// The line without the part that is within `radius_m` of its last point.
Midline without_tip(Midline line, float radius_m);

/// The elbow or knee of a limb that ends at the line's last point: where the line best fits both
/// bones' lengths (Alexiadis et al. 2017, eq. 8).
Eigen::Vector3f link_by_lengths(const Midline& line, const Eigen::Vector3f& root, float upper_m,
                                float lower_m);

/// The point that is furthest from the straight line between the ends (their eq. 9). It is a joint
/// only if the limb is bent.
Eigen::Vector3f link_by_bend(const Midline& line);

}  // namespace telemesh
