#include "telemesh/face/greedy_projection.h"

#include <deque>

#include "telemesh/geometry/point_index.h"
#include "telemesh/geometry/polygon.h"

namespace telemesh {
namespace {

class GrowingMesh {
 public:
  GrowingMesh(std::span<const Eigen::Vector3f> points, std::span<const Eigen::Vector3f> normals)
      : points_(points),
        normals_(normals),
        index_({points.begin(), points.end()}),
        edges_from_(points.size()) {}

  std::vector<Triangle> grow() && {
    const std::uint32_t second = index_.nearest(points_[0], 2).back();
    fringe_ = {{0, second}, {second, 0}};
    for (; !fringe_.empty(); fringe_.pop_front()) {
      const auto [a, b] = fringe_.front();
      if (has_edge(a, b)) continue;
      if (const std::optional<std::uint32_t> c = best_partner(a, b)) add({a, b, *c});
    }
    for (std::uint32_t v = 0; v < points_.size(); ++v) fill_hole_at(v);
    return std::move(triangles_);
  }

 private:
  [[nodiscard]] bool has_edge(std::uint32_t from, std::uint32_t to) const {
    return std::ranges::find(edges_from_[from], to) != edges_from_[from].end();
  }

  /// The end of an edge from `from` that has a triangle on one side only.
  [[nodiscard]] std::optional<std::uint32_t> open_edge(std::uint32_t from) const {
    for (const std::uint32_t to : edges_from_[from]) {
      if (!has_edge(to, from)) return to;
    }
    return std::nullopt;
  }

  void add(const Triangle& triangle) {
    triangles_.push_back(triangle);
    for (std::size_t c = 0; c < 3; ++c) {
      edges_from_[triangle[c]].push_back(triangle[(c + 1) % 3]);
      fringe_.emplace_back(triangle[(c + 1) % 3], triangle[c]);
    }
  }

  [[nodiscard]] std::optional<std::uint32_t> best_partner(std::uint32_t a, std::uint32_t b) const {
    constexpr std::size_t kNeighbours = 24;
    // Of 150 degrees: no sliver is laid along the rim.
    constexpr float kLeastCosine = -0.87F;
    const Eigen::Vector3f normal = (normals_[a] + normals_[b]).normalized();
    const std::vector<std::uint32_t> near =
        index_.nearest((points_[a] + points_[b]) / 2, kNeighbours);
    // Positive if `r` is left of the line from `p` to `q`, in the tangent plane.
    const auto side = [&](std::uint32_t p, std::uint32_t q, std::uint32_t r) {
      return (points_[q] - points_[p]).cross(points_[r] - points_[p]).dot(normal);
    };
    const auto is_hidden = [&](std::uint32_t from, std::uint32_t to) {
      return std::ranges::any_of(near, [&](std::uint32_t p) {
        return p != from && p != to && std::ranges::any_of(edges_from_[p], [&](std::uint32_t q) {
                 return q != from && q != to && side(from, to, p) * side(from, to, q) < 0 &&
                        side(p, q, from) * side(p, q, to) < 0;
               });
      });
    };
    std::vector<std::pair<float, std::uint32_t>> candidates;
    for (const std::uint32_t c : near) {
      const bool is_completed = !edges_from_[c].empty() && !open_edge(c);
      if (c == a || c == b || is_completed || side(a, b, c) <= 0 || has_edge(b, c) ||
          has_edge(c, a))
        continue;
      const auto flat = [&](std::uint32_t v) -> Eigen::Vector3f {
        const Eigen::Vector3f way = points_[v] - points_[c];
        return (way - way.dot(normal) * normal).normalized();
      };
      candidates.emplace_back(flat(a).dot(flat(b)), c);
    }
    std::ranges::sort(candidates);
    for (const auto& [cosine, c] : candidates) {
      if (is_hidden(a, c) || is_hidden(b, c)) continue;
      return cosine > kLeastCosine ? std::optional(c) : std::nullopt;
    }
    return std::nullopt;
  }

  void fill_hole_at(std::uint32_t start) {
    constexpr std::size_t kMostCorners = 40;
    std::vector<std::uint32_t> loop = {start};
    for (;;) {
      const std::optional<std::uint32_t> next = open_edge(loop.back());
      if (!next || loop.size() > kMostCorners) return;
      if (*next == start) break;
      loop.push_back(*next);
    }
    std::ranges::reverse(loop);
    std::vector<Eigen::Vector3f> corners(loop.size());
    std::ranges::transform(loop, corners.begin(), [&](std::uint32_t v) { return points_[v]; });
    Eigen::Vector3f facing = Eigen::Vector3f::Zero();
    for (std::size_t c = 2; c < corners.size(); ++c)
      facing += (corners[c - 1] - corners[0]).cross(corners[c] - corners[0]);
    // The rim of a small mesh runs the other way.
    if (facing.dot(normals_[start]) < 0 && loop.size() > 4) return;
    for (const auto& [a, b, c] : triangulate_polygon(corners)) add({loop[a], loop[b], loop[c]});
  }

  std::span<const Eigen::Vector3f> points_;
  std::span<const Eigen::Vector3f> normals_;
  PointIndex index_;
  std::vector<std::vector<std::uint32_t>> edges_from_;
  /// Edges that want a triangle on their left.
  std::deque<std::pair<std::uint32_t, std::uint32_t>> fringe_;
  std::vector<Triangle> triangles_;
};

}  // namespace

std::vector<Triangle> triangulate_greedily(std::span<const Eigen::Vector3f> points,
                                           std::span<const Eigen::Vector3f> normals) {
  if (points.size() < 3) return {};
  return GrowingMesh(points, normals).grow();
}

}  // namespace telemesh
