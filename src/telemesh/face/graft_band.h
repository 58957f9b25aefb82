#pragma once

#include "telemesh/face/face_scan.h"

namespace telemesh {

/// The surface between a scan and the head around it. Its middle is the scan, in the head's skin
/// tone. Further out it bends and shades towards the head, and on the outline it is the head.
class GraftBand {
 public:
  /// `skin` is the head's in the face's frame, with its colours. The scan must outlive the band.
  GraftBand(const FaceScan& scan, const Mesh& skin);

  [[nodiscard]] const FaceOutline& outline() const { return outline_; }
  [[nodiscard]] const Image<float>& skin_radii() const { return skin_radii_; }

  /// 0 where the surface is the scan's, and 1 where it is the head's.
  [[nodiscard]] float heads_share(const Eigen::Vector2f& place) const;

  [[nodiscard]] Eigen::Vector3f point_at(const Eigen::Vector2f& place) const;

  /// The vertex colour, from 0 to 1. It goes from white to the head's own.
  [[nodiscard]] Eigen::Vector3f tint_at(const Eigen::Vector2f& place) const;

  /// On the chart. Times the tint, it is the colour.
  [[nodiscard]] ColorImage texture() const;

 private:
  /// The ends of the old eyes and brows lie in the band, and get the colour of the skin beyond
  /// them. Hair, which goes on past the outline, stays.
  void wipe_old_features();

  const FaceScan* scan_;
  FaceOutline outline_;
  /// The scan may end before the outline does.
  FaceOutline scan_outline_;
  Image<float> skin_radii_;
  Image<float> blank_radii_;
  ColorImage skin_colors_;
  ColorImage skin_tints_;
  /// How far the head stands out from the scan, near the outline.
  ByHeading<float> gaps_m_{};
};

}  // namespace telemesh
