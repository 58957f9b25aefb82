#pragma once

#include <optional>

#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/distance_transform.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/rasterizer.h"
#include "telemesh/reconstruction/depth_witness.h"

namespace telemesh {

/// One colour image, and which of its pixels can be trusted to show the mesh. Near the edge of the
/// mask, and where one part of the body passes in front of another, a small error in the shape or
/// the calibration would paint the wrong thing on the surface. Keeps its memory.
class ColorView {
 public:
  struct Sample {
    Eigen::Vector3f color;
    /// Above 0, up to 1.
    float trust;
  };

  /// Colours are multiplied by `gain`.
  ColorView(const Camera& camera, float gain);

  /// `frame` must outlive the calls of sample(). `box` is around the mesh.
  void assign(const Mesh& mesh, const Eigen::AlignedBox3f& box, const CameraFrame& frame,
              const MaskImage& mask);

  /// The size of a colour pixel on the mesh. Nothing if there is no image of the mesh.
  [[nodiscard]] std::optional<float> pixel_size_m() const { return pixel_size_m_; }

  /// What the camera shows of a point on the mesh, if anything. The colour is the mean over
  /// `point - doubt` to `point + doubt`.
  [[nodiscard]] std::optional<Sample> sample(const Eigen::Vector3f& point,
                                             const Eigen::Vector3f& doubt) const;

 private:
  Projector color_;
  DepthWitness witness_;
  bool is_registered_;
  float gain_;
  const ColorImage* image_ = nullptr;
  std::optional<float> pixel_size_m_;
  /// The pixel of the maps below is `scale_ * colour pixel + shift_`.
  float scale_ = 1;
  Eigen::Vector2f shift_ = Eigen::Vector2f::Zero();
  float hidden_beyond_m_ = 0;
  Rasterizer rasterizer_{0};
  DistanceTransform transform_;
  Image<float> trust_;
};

}  // namespace telemesh
