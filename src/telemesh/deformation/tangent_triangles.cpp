#include "telemesh/deformation/tangent_triangles.h"

#include <Eigen/Eigenvalues>

#include "telemesh/geometry/point_index.h"

namespace telemesh {
namespace {

constexpr std::size_t kTangentNeighbours = 20;

/// The border of a Voronoi cell: all x with x . direction <= 1.
struct CellSide {
  Eigen::Vector2d direction;
  std::uint32_t neighbour;
  double angle;
};

double turn_between(const Eigen::Vector2d& a, const Eigen::Vector2d& b) {
  return a.x() * b.y() - a.y() * b.x();
}

std::vector<CellSide> sides_around(std::uint32_t center, const PointIndex& index) {
  const std::span<const Eigen::Vector3f> points = index.points();
  const std::vector<std::uint32_t> near = index.nearest(points[center], kTangentNeighbours + 1);
  Eigen::Matrix3Xd offsets(3, near.size());
  for (Eigen::Index i = 0; i < offsets.cols(); ++i)
    offsets.col(i) = (points[near[i]] - points[center]).cast<double>();
  const Eigen::Vector3d mean = offsets.rowwise().mean();
  Eigen::Matrix3d spread = Eigen::Matrix3d::Zero();
  for (const auto& offset : offsets.colwise())
    spread += (offset - mean) * (offset - mean).transpose();
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes;
  axes.computeDirect(spread);

  std::vector<CellSide> sides;
  for (Eigen::Index i = 0; i < offsets.cols(); ++i) {
    const Eigen::Vector2d flat = axes.eigenvectors().rightCols<2>().transpose() * offsets.col(i);
    // What lies along the normal is the other side of a thin part.
    if (!(flat.norm() > 0.3 * offsets.col(i).norm())) continue;
    sides.push_back(
        {2 * flat.normalized() / offsets.col(i).norm(), near[i], std::atan2(flat.y(), flat.x())});
  }
  std::ranges::stable_sort(sides, {}, &CellSide::angle);
  return sides;
}

/// The sides that bound the cell are the corners of the convex hull of all directions.
void drop_hidden_sides(std::vector<CellSide>& sides) {
  for (std::size_t i = 0, checked = 0; sides.size() >= 3 && checked < sides.size();) {
    const Eigen::Vector2d& before = sides[(i + sides.size() - 1) % sides.size()].direction;
    const Eigen::Vector2d& after = sides[(i + 1) % sides.size()].direction;
    const Eigen::Vector2d& own = sides[i].direction;
    const auto hides_own = [&](const Eigen::Vector2d& other) {
      return own.dot(other) > 0.9999 * own.norm() * other.norm() && other.norm() >= own.norm();
    };
    const bool is_within = turn_between(before, after) > 0 && turn_between(before, own) >= 0 &&
                           turn_between(own, after) >= 0 &&
                           turn_between(own - before, after - own) <= 0;
    if (is_within || hides_own(before) || hides_own(after)) {
      sides.erase(sides.begin() + static_cast<std::ptrdiff_t>(i));
      checked = 0;
    } else {
      ++checked;
      ++i;
    }
    i %= sides.size();
  }
}

}  // namespace

std::vector<Triangle> tangent_triangles(std::span<const Eigen::Vector3f> points,
                                        Executor& executor) {
  if (points.size() < 3) return {};
  constexpr std::size_t kGrain = 1024;
  const PointIndex index({points.begin(), points.end()});
  std::vector<std::vector<Triangle>> parts(points.size() / kGrain + 1);
  executor.for_each_range(points.size(), kGrain, [&](std::size_t begin, std::size_t end) {
    for (auto center = static_cast<std::uint32_t>(begin); center < end; ++center) {
      std::vector<CellSide> sides = sides_around(center, index);
      drop_hidden_sides(sides);
      for (std::size_t i = 0; i < sides.size(); ++i) {
        const CellSide& next = sides[(i + 1) % sides.size()];
        // A gap of nearly half a turn is the rim of the surface.
        if (turn_between(sides[i].direction.normalized(), next.direction.normalized()) > 0.05)
          parts[begin / kGrain].push_back({center, sides[i].neighbour, next.neighbour});
      }
    }
  });
  std::vector<Triangle> triangles;
  for (const std::vector<Triangle>& part : parts)
    triangles.insert(triangles.end(), part.begin(), part.end());
  return triangles;
}

}  // namespace telemesh
