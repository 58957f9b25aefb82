#include "telemesh/geometry/triangle_index.h"

#include <limits>

namespace telemesh {
namespace {

constexpr std::size_t kTrianglesInLeaf = 4;

}  // namespace

float distance_to_triangle(const Eigen::Vector3f& point, const std::array<Eigen::Vector3f, 3>& t) {
  const Eigen::Vector3f normal = (t[1] - t[0]).cross(t[2] - t[0]);
  bool is_over_face = normal.squaredNorm() > 1e-30F;
  float squared = std::numeric_limits<float>::infinity();
  for (int i = 0; i < 3; ++i) {
    const Eigen::Vector3f edge = t[(i + 1) % 3] - t[i];
    const Eigen::Vector3f offset = point - t[i];
    is_over_face = is_over_face && edge.cross(offset).dot(normal) >= 0;
    const float along = std::clamp(offset.dot(edge) / (edge.squaredNorm() + 1e-30F), 0.0F, 1.0F);
    squared = std::min(squared, (offset - along * edge).squaredNorm());
  }
  return is_over_face ? std::abs((point - t[0]).dot(normal)) / normal.norm() : std::sqrt(squared);
}

Eigen::Vector3f nearest_weights(const Eigen::Vector3f& point,
                                const std::array<Eigen::Vector3f, 3>& t) {
  const Eigen::Vector3f normal = (t[1] - t[0]).cross(t[2] - t[0]);
  Eigen::Vector3f weights;
  for (int i = 0; i < 3; ++i)
    weights[(i + 2) % 3] = (t[(i + 1) % 3] - t[i]).cross(point - t[i]).dot(normal);
  if (weights.minCoeff() >= 0 && weights.sum() > 1e-30F) return weights / weights.sum();
  weights = Eigen::Vector3f::UnitX();
  float least = std::numeric_limits<float>::infinity();
  for (int i = 0; i < 3; ++i) {
    const Eigen::Vector3f edge = t[(i + 1) % 3] - t[i];
    const Eigen::Vector3f offset = point - t[i];
    const float along = std::clamp(offset.dot(edge) / (edge.squaredNorm() + 1e-30F), 0.0F, 1.0F);
    if (const float squared = (offset - along * edge).squaredNorm(); squared < least) {
      least = squared;
      weights = (1 - along) * Eigen::Vector3f::Unit(i) + along * Eigen::Vector3f::Unit((i + 1) % 3);
    }
  }
  return weights;
}

TriangleIndex::TriangleIndex(const Mesh& mesh) {
  for (const Triangle& t : mesh.triangles) {
    triangles_.push_back({{mesh.positions[t[0]], mesh.positions[t[1]], mesh.positions[t[2]]},
                          static_cast<std::uint32_t>(triangles_.size())});
  }
  build(0, 0, triangles_.size());
}

void TriangleIndex::build(std::size_t node, std::size_t begin, std::size_t end) {
  if (boxes_.size() <= node) boxes_.resize(node + 1);
  const auto own = std::span(triangles_).subspan(begin, end - begin);
  for (const Entry& entry : own) boxes_[node].extend(bounding_box(entry.corners));
  if (own.size() <= kTrianglesInLeaf) return;
  int axis = 0;
  boxes_[node].sizes().maxCoeff(&axis);
  std::ranges::nth_element(own, own.begin() + std::ssize(own) / 2, {}, [&](const Entry& entry) {
    return entry.corners[0][axis] + entry.corners[1][axis] + entry.corners[2][axis];
  });
  build(2 * node + 1, begin, begin + own.size() / 2);
  build(2 * node + 2, begin + own.size() / 2, end);
}

void TriangleIndex::search(std::size_t node, std::size_t begin, std::size_t end,
                           const Eigen::Vector3f& point, const Eigen::Vector3f& facing,
                           Nearest& best) const {
  if (end - begin <= kTrianglesInLeaf) {
    for (std::size_t t = begin; t < end; ++t) {
      const auto& [corners, triangle] = triangles_[t];
      if ((corners[1] - corners[0]).cross(corners[2] - corners[0]).dot(facing) < 0) continue;
      const float distance = distance_to_triangle(point, corners);
      if (distance < best.distance) best = {triangle, distance};
    }
    return;
  }
  const std::array<std::size_t, 3> cuts = {begin, begin + (end - begin) / 2, end};
  const std::array<float, 2> squared = {boxes_[2 * node + 1].squaredExteriorDistance(point),
                                        boxes_[2 * node + 2].squaredExteriorDistance(point)};
  const std::size_t nearer = squared[1] < squared[0] ? 1 : 0;
  for (const std::size_t child : {nearer, 1 - nearer}) {
    if (squared[child] < best.distance * best.distance) {
      search(2 * node + 1 + child, cuts[child], cuts[child + 1], point, facing, best);
    }
  }
}

float TriangleIndex::distance(const Eigen::Vector3f& point) const {
  return nearest(point, Eigen::Vector3f::Zero(), {}).distance;
}

TriangleIndex::Nearest TriangleIndex::nearest(const Eigen::Vector3f& point,
                                              const Eigen::Vector3f& facing, Nearest known) const {
  search(0, 0, triangles_.size(), point, facing, known);
  return known;
}

}  // namespace telemesh
