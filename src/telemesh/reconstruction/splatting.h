#pragma once

#include <array>
#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/reconstruction/field.h"
#include "telemesh/reconstruction/layered_points.h"

namespace telemesh {

/// How points are spread over the 4 by 4 by 4 nodes around them.
struct SplatShape {
  SplatTable table;
  /// Added to the density before dividing by it, so that the result fades out where there are
  /// hardly any points.
  float density_floor = 0;

  /// exp(-x^2 / sigma^2) for the values and for the density, with x and the sigmas in voxels.
  static SplatShape gaussian(float sigma, float density_sigma, float density_floor);
  /// Everything goes to the nearest node.
  static SplatShape nearest_node();
};

/// Density-normalised splatting (Alexiadis et al. 2017, eqs. 1 and 2). Where points are dense, the
/// confident ones outweigh the rest. The three-valued field is never stored whole: each thread
/// sweeps a few planes of it upward, which stay in its cache. Keeps its memory.
class Splatter {
 public:
  /// Writes the right-hand side for FourierIntegrator: minus the divergence of the splatted
  /// normals, by central differences. Each plane is written only within its support().
  void splat_divergence(const LayeredPoints& points, const SplatShape& shape, Executor& executor,
                        Field& divergence);

  /// For each plane, the (x, z) outside of which the divergence is 0.
  [[nodiscard]] std::span<const PixelRect> support() const { return support_; }

  /// Subtracts the splatted first value of the points from `field`.
  void subtract_splatted(const LayeredPoints& points, const SplatShape& shape, Executor& executor,
                         Field& field);

 private:
  /// One thread's planes.
  class Window {
   public:
    /// Calls `visit(y)` for each plane of [begin, end), once plane(y, ...) is finished.
    void sweep(const LayeredPoints& points, const SplatShape& shape, int begin, int end,
               FunctionRef<void(int)> visit);

    /// As sweep(), for the first value alone, which is taken from the planes of `field`.
    void subtract(const LayeredPoints& points, const PairSplatTable& table, float density_floor,
                  int begin, int end, Field& field);

    /// One channel of one of the last three finished planes. One row and one node beyond its edges
    /// may be read, and hold 0.
    float* plane(int y, int channel);

   private:
    void fit(const Grid& grid);
    float* sums(int y);
    void finish_plane(int y, const PixelRect& reach, float density_floor);

    Eigen::Vector2i size_ = Eigen::Vector2i::Zero();
    std::size_t plane_floats_ = 0;
    AlignedFloats sums_;
    AlignedFloats planes_;
    std::array<PixelRect, 3> written_;
  };

  void for_each_piece(const LayeredPoints& points, Executor& executor,
                      FunctionRef<void(Window&, int, int)> work);

  std::vector<Window> windows_;
  std::vector<PixelRect> support_;
};

}  // namespace telemesh
