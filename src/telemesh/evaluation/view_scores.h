#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// How well a mesh explains what one camera saw (Alexiadis et al. 2017, III-E). A score is absent
/// where it has no meaning, such as distances for a camera that does not see the mesh.
struct ViewScores {
  std::optional<double> vre;
  std::optional<double> hausdorff_px;
  /// Of the distances from each masked point to the nearest point of the mesh's depth image.
  std::optional<double> median_mm;
  std::optional<double> cp_rmse_mm;
  std::optional<double> wms3im;
};

/// One of the scores, for code that treats them all alike.
struct Metric {
  std::string_view key;
  std::string_view title;
  int decimals;
  std::optional<double> ViewScores::* score;
};

inline constexpr std::array<Metric, 5> kMetrics = {{
    {"vre", "Silhouette error (VRE), lower is better", 4, &ViewScores::vre},
    {"hausdorff_px", "Silhouette Hausdorff distance in pixels, lower is better", 1,
     &ViewScores::hausdorff_px},
    {"median_mm", "Median point distance in mm, lower is better", 2, &ViewScores::median_mm},
    {"cp_rmse_mm", "Closest-point RMSE in mm, lower is better", 2, &ViewScores::cp_rmse_mm},
    {"wms3im", "Appearance (WMS3IM), higher is better", 4, &ViewScores::wms3im},
}};

/// Each score's mean, over the entries that have it.
ViewScores mean_of(std::span<const ViewScores> all);

/// What a camera saw, what the mesh looks like from there, and where they differ.
struct ViewPictures {
  ColorImage captured;
  ColorImage rendered;
  /// On the depth camera's pixels. Blue: only in the mask. Red: only in the mesh. Grey to yellow:
  /// the difference in depth, up to 20 mm.
  ColorImage difference;
};

/// Scores meshes against one camera.
class ViewScorer {
 public:
  explicit ViewScorer(Camera camera);

  /// `mask` is the true silhouette, on the depth image's pixels.
  [[nodiscard]] ViewScores score(const Mesh& mesh, const CameraFrame& frame,
                                 const MaskImage& mask) const;

  /// Cropped to the performer.
  [[nodiscard]] ViewPictures illustrate(const Mesh& mesh, const CameraFrame& frame,
                                        const MaskImage& mask) const;

 private:
  Camera camera_;
  Image<Eigen::Vector2f> rays_;
};

}  // namespace telemesh
