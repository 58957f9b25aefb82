#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <span>
#include <vector>

#include "telemesh/core/executor.h"
#include "telemesh/geometry/grid.h"
#include "telemesh/reconstruction/oriented_points.h"
#include "telemesh/reconstruction/splat_kernels.h"

namespace telemesh {

/// The points of one camera.
struct PointSet {
  std::span<const OrientedPoint> points;
  /// The points after these are guesses.
  std::size_t measured_count = 0;
};

/// Points in grid coordinates, sorted into the layers between the grid's horizontal planes, in an
/// order that does not depend on the number of threads. Keeps its memory.
///
/// A point's value is its normal in grid units. Its weight is its confidence times the share of a
/// voxel's face that its pixel covers, so that one camera facing a wall gives each face about 1.
class LayeredPoints {
 public:
  /// Points within three nodes of the grid's border are left out. Without `weighted`, every weight
  /// is 1.
  void assign(std::span<const PointSet> sets, const Grid& grid, bool weighted, Executor& executor);

  [[nodiscard]] const Grid& grid() const { return grid_; }
  std::span<GridPoint> all() { return points_; }
  [[nodiscard]] std::span<const GridPoint> all() const { return points_; }

  /// The points between planes `y` and `y + 1`. None for a layer outside the grid.
  [[nodiscard]] std::span<const GridPoint> layer(int y) const;

  /// The nodes of plane `y` that the points reach, as (x, z). Along x it is widened to multiples
  /// of 16.
  [[nodiscard]] PixelRect reach(int y) const;

  /// The first plane of piece `piece`, when the grid is cut into `pieces` with about as many points
  /// in each. `piece` may be `pieces`, for the end.
  [[nodiscard]] int first_plane(std::size_t piece, std::size_t pieces) const;

 private:
  Grid grid_;
  std::vector<GridPoint> points_;
  std::vector<std::uint32_t> first_of_layer_;
  /// For each set and layer.
  std::vector<std::uint32_t> cursors_;
  std::vector<Eigen::AlignedBox2f> boxes_;
};

}  // namespace telemesh
