#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The distance from `point` to the nearest point of a triangle, which may be degenerate.
float distance_to_triangle(const Eigen::Vector3f& point, const std::array<Eigen::Vector3f, 3>& t);

/// Finds the distance to a mesh's surface, through a tree of boxes. Threads may search at once.
class TriangleIndex {
 public:
  explicit TriangleIndex(const Mesh& mesh);

  /// Infinite for a mesh without triangles.
  [[nodiscard]] float distance(const Eigen::Vector3f& point) const;

 private:
  /// Node n holds triangles [begin, end), and its children are 2n + 1 and 2n + 2.
  void build(std::size_t node, std::size_t begin, std::size_t end);
  void search(std::size_t node, std::size_t begin, std::size_t end, const Eigen::Vector3f& point,
              float& best) const;

  std::vector<std::array<Eigen::Vector3f, 3>> triangles_;
  std::vector<Eigen::AlignedBox3f> boxes_;
};

}  // namespace telemesh
