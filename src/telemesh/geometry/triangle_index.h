#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <limits>
#include <vector>

#include "telemesh/geometry/mesh.h"

namespace telemesh {

/// The distance from `point` to the nearest point of a triangle, which may be degenerate.
float distance_to_triangle(const Eigen::Vector3f& point, const std::array<Eigen::Vector3f, 3>& t);

/// The barycentric weights of that nearest point.
Eigen::Vector3f nearest_weights(const Eigen::Vector3f& point,
                                const std::array<Eigen::Vector3f, 3>& t);

/// Finds the distance to a mesh's surface, through a tree of boxes. Threads may search at once.
class TriangleIndex {
 public:
  struct Nearest {
    /// In the mesh.
    std::uint32_t triangle = 0;
    float distance = std::numeric_limits<float>::infinity();
  };

  explicit TriangleIndex(const Mesh& mesh);

  /// Infinite for a mesh without triangles.
  [[nodiscard]] float distance(const Eigen::Vector3f& point) const;

  /// The nearest of the triangles that do not face away from `facing`, which may be zero. It gives
  /// `known` if none is nearer than that, and a good guess there shortens the search.
  [[nodiscard]] Nearest nearest(const Eigen::Vector3f& point, const Eigen::Vector3f& facing,
                                Nearest known) const;

 private:
  /// Node n holds triangles [begin, end), and its children are 2n + 1 and 2n + 2.
  void build(std::size_t node, std::size_t begin, std::size_t end);
  void search(std::size_t node, std::size_t begin, std::size_t end, const Eigen::Vector3f& point,
              const Eigen::Vector3f& facing, Nearest& best) const;

  struct Entry {
    std::array<Eigen::Vector3f, 3> corners;
    std::uint32_t triangle;
  };

  std::vector<Entry> triangles_;
  std::vector<Eigen::AlignedBox3f> boxes_;
};

}  // namespace telemesh
