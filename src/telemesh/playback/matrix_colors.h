#pragma once

#include "telemesh/codec/match_sheet.h"

namespace telemesh {

/// The colour of a distance in a similarity matrix. Those under the threshold are warm and bright,
/// and the rest fade through blue to dark at `kFarthestShare` times it.
inline constexpr float kFarthestShare = 6;

inline Rgb color_of_distance(float distance_m, float threshold_m) {
  if (!std::isfinite(distance_m)) return {58, 58, 62};
  const auto mix = [](const Rgb& from, const Rgb& to, float share) {
    return to_rgb(to_vector(from) + std::min(share, 1.0F) * (to_vector(to) - to_vector(from)));
  };
  const float share = distance_m / threshold_m;
  return share <= 1
             ? mix({255, 250, 200}, {240, 130, 30}, share)
             : mix({80, 170, 200}, {10, 14, 40}, std::sqrt((share - 1) / (kFarthestShare - 1)));
}

/// A pixel for each cell.
inline ColorImage matrix_colors(const MatrixOverview& overview, float threshold_m) {
  ColorImage image(overview.cells.width(), overview.cells.height());
  std::ranges::transform(
      overview.cells.pixels(), image.pixels().begin(),
      [&](const ComparedPair& cell) { return color_of_distance(cell.distance_m, threshold_m); });
  return image;
}

}  // namespace telemesh
