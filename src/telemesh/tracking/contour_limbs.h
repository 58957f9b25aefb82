#pragma once

#include "telemesh/tracking/contour_trunk.h"
#include "telemesh/tracking/midline.h"

namespace telemesh {

/// The left limb and the right one, each to its tip. One that cannot be seen has no line.
using MidlinePair = std::array<std::optional<Midline>, 2>;

/// The middles of the silhouette's rows below the hips. A run that holds both legs is halved.
MidlinePair follow_legs(const UprightSilhouette& shape, const ContourTrunk& trunk,
                        const Physique& physique);

/// What is left when head, trunk and legs are cut away, beside the body or in front of it. Each
/// part belongs to the shoulder from which the way along the surface is shorter.
MidlinePair follow_arms(const UprightSilhouette& shape, const ContourTrunk& trunk,
                        const MidlinePair& legs, const Physique& physique);

}  // namespace telemesh
