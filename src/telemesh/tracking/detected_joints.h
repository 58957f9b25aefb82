#pragma once

#include "telemesh/tracking/detection.h"
#include "telemesh/tracking/midline.h"

namespace telemesh {

// What the two papers' detectors have in common.

constexpr bool is_human_height(float height_m) { return height_m > 0.9F && height_m < 2.3F; }

/// The usual proportions, at this height.
Physique physique_of_height(float height_m);

/// From the top of the head down to its middle.
float crown_to_head_m(const Physique& physique);

/// Sets the head and a rigid trunk. `up` and `left` are at right angles. The hip centre is left
/// without confidence.
void place_trunk(const Physique& physique, const Eigen::Vector3f& head,
                 const Eigen::Vector3f& shoulder_center, const Eigen::Vector3f& up,
                 const Eigen::Vector3f& left, Detection& detection);

/// An arm's line as far as the wrist, and a leg's as far as the ankle, from one that runs to the
/// tip.
Midline up_to_wrist(const Midline& arm, const Physique& physique);
Midline up_to_ankle(const Midline& leg, const Physique& physique);

/// Sets the elbow and wrist, or the knee and ankle, below `root`, from a line that ends at the
/// latter. The hand or foot is guessed to lie towards `tip`.
void place_limb(const Physique& physique, BodyPoint root, const Midline& line,
                const Eigen::Vector3f& tip, Detection& detection);

/// Guesses that a limb which was not found is straight, and hangs along the trunk.
void hang_limb(const Physique& physique, BodyPoint root, Detection& detection);

/// From -1 to 1: positive if feet and knees point the way that left and right say is the front.
float front_evidence(const TablePoints& points);

/// The same joints, of a person who faces the other way.
Detection with_sides_swapped(const Detection& detection);

}  // namespace telemesh
