#pragma once

#include <cstdint>
#include <vector>

#include "telemesh/geometry/image.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/viewpoint.h"

namespace telemesh {

/// The nearest surface on one pixel's ray.
struct Fragment {
  /// z along the optical axis. 0 where the ray meets nothing.
  float depth_m = 0;
  std::uint32_t triangle = 0;
  float weight1 = 0;
  float weight2 = 0;

  [[nodiscard]] bool hit() const { return depth_m > 0; }
  /// Barycentric weights of the triangle's corners.
  [[nodiscard]] Eigen::Vector3f weights() const {
    return {1 - weight1 - weight2, weight1, weight2};
  }
};

using Raster = Image<Fragment>;

enum class Faces : std::uint8_t {
  kBoth,
  /// Gives the same picture of a closed mesh, sooner.
  kFrontOnly,
};

/// A z-buffer that samples at pixel centres, through lens distortion. It keeps its memory from one
/// picture to the next.
class Rasterizer {
 public:
  /// Distortion bends straight edges, so long ones are halved, up to `most_splits` times. A dense
  /// mesh needs none, and then no lens, however absurd, can make the work explode.
  explicit Rasterizer(int most_splits) : most_splits_(most_splits) {}
  Rasterizer() = default;

  const Raster& draw(const Mesh& mesh, const Viewpoint& viewpoint, Faces faces = Faces::kBoth);

  [[nodiscard]] const Raster& raster() const { return raster_; }

 private:
  struct Corner;
  void draw_piece(const std::array<Corner, 3>& corners, std::uint32_t triangle, int splits_left);
  void draw_clipped(const Mesh& mesh, std::uint32_t triangle);

  int most_splits_ = 8;
  Projector projector_;
  Faces faces_ = Faces::kBoth;
  /// Pixel and 1 / z of each vertex; 1 / z is 0 where it has no projection.
  std::vector<Eigen::Vector3f> projected_;
  Raster raster_;
};

/// One picture, with both sides of every triangle.
Raster rasterize(const Mesh& mesh, const Viewpoint& viewpoint);

}  // namespace telemesh
