#pragma once

#include <optional>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// Weighted multi-scale structural similarity of two images' luma, within `silhouette` (Alexiadis
/// et al. 2017, eqs. 6 and 7, with the standard structure term). 1 is identical. Nothing for an
/// empty silhouette.
///
/// The window is an 11 by 11 Gaussian of sigma 1.5, and covers only the silhouette's pixels, so
/// that what stands behind the performer never counts. It cannot see a limb that is missing.
std::optional<double> wms3im(const ColorImage& a, const ColorImage& b, const MaskImage& silhouette);

}  // namespace telemesh
