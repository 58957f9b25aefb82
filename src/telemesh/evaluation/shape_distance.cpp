#include "telemesh/evaluation/shape_distance.h"

#include <algorithm>
#include <queue>

#include "telemesh/geometry/triangle_index.h"

namespace telemesh {

namespace {

/// The triangles of a surface, or one without size for each point of a cloud.
Mesh searched_shape(const Mesh& shape) {
  Mesh searched;
  searched.positions = shape.positions;
  searched.triangles = shape.triangles;
  for (std::uint32_t v = 0; shape.triangles.empty() && v < shape.positions.size(); ++v)
    searched.triangles.push_back({v, v, v});
  return searched;
}

/// A point of one shape, and what is nearest to it on the other.
struct ShapeProbe {
  Eigen::Vector3f point;
  TriangleIndex::Nearest nearest;
};

class ShapeTarget {
 public:
  explicit ShapeTarget(const Mesh& shape) : mesh_(searched_shape(shape)), index_(mesh_) {}

  [[nodiscard]] float distance(const Eigen::Vector3f& point, std::uint32_t triangle) const {
    const Triangle& t = mesh_.triangles[triangle];
    return distance_to_triangle(
        point, {mesh_.positions[t[0]], mesh_.positions[t[1]], mesh_.positions[t[2]]});
  }

  [[nodiscard]] ShapeProbe probe(const Eigen::Vector3f& point, std::uint32_t guess) const {
    return {point, index_.nearest(point, Eigen::Vector3f::Zero(), {guess, distance(point, guess)})};
  }

  std::vector<ShapeProbe> probe_all(const std::vector<Eigen::Vector3f>& points,
                                    Executor& executor) const {
    std::vector<ShapeProbe> probes(points.size());
    executor.for_each_range(points.size(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        probes[i] = probe(points[i], i == begin ? 0 : probes[i - 1].nearest.triangle);
    });
    return probes;
  }

 private:
  Mesh mesh_;
  TriangleIndex index_;
};

/// Halves the triangles that may hold a farther point than any so far, the likeliest first.
class FarthestSearch {
 public:
  FarthestSearch(const ShapeTarget& target, float known, float tolerance)
      : target_(&target), farthest_(known), tolerance_(tolerance) {}

  void consider(const std::array<ShapeProbe, 3>& corners) {
    float bound = std::numeric_limits<float>::infinity();
    // The distance to one triangle is convex, so over another it is largest at a corner.
    for (const ShapeProbe& candidate : corners) {
      float largest = 0;
      for (const ShapeProbe& corner : corners)
        largest = std::max(largest, target_->distance(corner.point, candidate.nearest.triangle));
      bound = std::min(bound, largest);
      if (!may_hold_farther(bound)) return;
    }
    pieces_.push({corners, bound});
  }

  float finish(std::size_t most_splits) {
    for (; most_splits > 0 && !pieces_.empty() && may_hold_farther(pieces_.top().bound);
         --most_splits) {
      std::array<ShapeProbe, 3> c = pieces_.top().corners;
      pieces_.pop();
      const auto length = [&](int i) { return (c[i].point - c[(i + 1) % 3].point).squaredNorm(); };
      std::ranges::rotate(c, c.begin() + std::ranges::max({0, 1, 2}, {}, length));
      const ShapeProbe middle =
          target_->probe((c[0].point + c[1].point) / 2, c[0].nearest.triangle);
      farthest_ = std::max(farthest_, middle.nearest.distance);
      consider({c[0], middle, c[2]});
      consider({middle, c[1], c[2]});
    }
    return farthest_;
  }

 private:
  struct Piece {
    std::array<ShapeProbe, 3> corners;
    /// No point of it is farther.
    float bound;
    bool operator<(const Piece& other) const { return bound < other.bound; }
  };

  [[nodiscard]] bool may_hold_farther(float bound) const {
    return bound > 1.0001F * farthest_ + tolerance_;
  }

  const ShapeTarget* target_;
  float farthest_;
  float tolerance_;
  std::priority_queue<Piece> pieces_;
};

DistanceSummary summary_of(const std::vector<ShapeProbe>& probes) {
  Eigen::ArrayXd distances(probes.size());
  std::ranges::transform(probes, distances.begin(),
                         [](const ShapeProbe& p) { return p.nearest.distance; });
  return {distances.mean(), std::sqrt(distances.square().mean()), distances.maxCoeff()};
}

}  // namespace

ShapeDistance shape_distance(const Mesh& from, const Mesh& to, Executor& executor,
                             std::size_t samples) {
  const ShapeTarget target(to);
  const std::vector<ShapeProbe> vertices = target.probe_all(from.positions, executor);
  ShapeDistance result;
  for (const ShapeProbe& vertex : vertices) result.at_vertices.push_back(vertex.nearest.distance);
  const std::vector<Eigen::Vector3f> points = sample_surface(from, samples);
  if (points.empty()) {
    result.summary = summary_of(vertices);
    return result;
  }
  result.summary = summary_of(target.probe_all(points, executor));
  auto known = static_cast<float>(result.summary.max);
  for (const Triangle& t : from.triangles) {
    for (const std::uint32_t v : t) known = std::max(known, result.at_vertices[v]);
  }
  FarthestSearch search(target, known, 1e-7F * shape_bounds(from).sizes().norm());
  for (const Triangle& t : from.triangles)
    search.consider({vertices[t[0]], vertices[t[1]], vertices[t[2]]});
  result.summary.max = search.finish(samples);
  return result;
}

DistanceSummary two_sided(const DistanceSummary& a_to_b, const DistanceSummary& b_to_a) {
  return {(a_to_b.mean + b_to_a.mean) / 2, std::hypot(a_to_b.rms, b_to_a.rms) / std::sqrt(2.0),
          std::max(a_to_b.max, b_to_a.max)};
}

Eigen::AlignedBox3f shape_bounds(const Mesh& shape) {
  if (shape.triangles.empty()) return bounding_box(shape.positions);
  Eigen::AlignedBox3f box;
  for (const Triangle& t : shape.triangles) {
    for (const std::uint32_t v : t) box.extend(shape.positions[v]);
  }
  return box;
}

}  // namespace telemesh
