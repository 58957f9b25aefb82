#include "telemesh/deformation/surface_gaps.h"

#include <optional>
#include <utility>

namespace telemesh {

namespace {

/// The points of a surface, hashed by cells. Unlike a PointIndex it is built in no time, needs no
/// exceptions, and can pass over points that face away.
class FacingPoints {
 public:
  explicit FacingPoints(const SurfacePoints& points)
      : points_(&points), last_(kSlots, kNone), before_(points.positions.size()) {
    for (std::uint32_t v = 0; v < before_.size(); ++v)
      before_[v] = std::exchange(last_[slot_of(cell_of(points.positions[v], 0))], v);
  }

  /// Within half a cell, and often further.
  [[nodiscard]] std::optional<std::uint32_t> nearest(const Eigen::Vector3f& position,
                                                     const Eigen::Vector3f& normal) const {
    std::optional<std::uint32_t> best;
    float least = kCellM * kCellM;
    const Eigen::Vector3i corner = cell_of(position, 0.5F);
    for (int n = 0; n < 8; ++n) {
      std::uint32_t v = last_[slot_of(corner + Eigen::Vector3i(n & 1, n >> 1 & 1, n >> 2))];
      for (int steps = 0; v != kNone && steps < kMostInCell; v = before_[v], ++steps) {
        const float distance = (points_->positions[v] - position).squaredNorm();
        if (distance >= least || points_->normals[v].dot(normal) < 0.3F) continue;
        least = distance;
        best = v;
      }
    }
    return best;
  }

 private:
  static constexpr float kCellM = 0.06F;
  static constexpr std::uint32_t kSlots = 1 << 13;
  static constexpr std::uint32_t kNone = 0xFFFFFFFF;
  /// It bounds the work on a mesh that nobody vouches for.
  static constexpr int kMostInCell = 128;

  static Eigen::Vector3i cell_of(const Eigen::Vector3f& position, float back) {
    return position.unaryExpr([&](float meters) { return floor_to_int(meters / kCellM - back); });
  }

  static std::uint32_t slot_of(const Eigen::Vector3i& cell) {
    const auto c = cell.cast<std::uint32_t>();
    return (c.x() * 73856093U ^ c.y() * 19349663U ^ c.z() * 83492791U) % kSlots;
  }

  const SurfacePoints* points_;
  std::vector<std::uint32_t> last_;
  std::vector<std::uint32_t> before_;
};

}  // namespace

[[gnu::flatten]] std::vector<float> gaps_between(const SurfacePoints& from,
                                                 std::span<const Triangle> triangles,
                                                 const SurfacePoints& to) {
  const FacingPoints index(to);
  // Each is a gap times its weight, and that weight.
  std::vector<Eigen::Vector2f> found(from.positions.size(), Eigen::Vector2f::Zero());
  for (std::size_t v = 0; v < found.size(); ++v) {
    const std::optional<std::uint32_t> other = index.nearest(from.positions[v], from.normals[v]);
    if (!other) continue;
    // Along the mean normal, two points of one sphere have no gap.
    const Eigen::Vector3f across = (from.normals[v] + to.normals[*other]).normalized();
    found[v] = {across.dot(to.positions[*other] - from.positions[v]), 1};
  }
  constexpr float kShareOfNeighbour = 0.1F;
  std::vector<Eigen::Vector2f> sums = found;
  for (const Triangle& triangle : triangles) {
    for (int corner = 0; corner < 3; ++corner)
      sums[triangle[corner]] += kShareOfNeighbour * found[triangle[(corner + 1) % 3]];
  }
  std::vector<float> gaps(found.size());
  for (std::size_t v = 0; v < gaps.size(); ++v)
    gaps[v] = sums[v].x() / std::max(sums[v].y(), 2 * kShareOfNeighbour);
  return gaps;
}

}  // namespace telemesh
