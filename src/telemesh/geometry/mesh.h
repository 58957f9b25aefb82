#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "telemesh/geometry/image.h"

namespace telemesh {

/// Three vertex indices, counter-clockwise from outside.
using Triangle = std::array<std::uint32_t, 3>;

/// Texture coordinates of a triangle's corners. (0, 0) is the top left corner of the image.
using TriangleUvs = std::array<Eigen::Vector2f, 3>;

struct Material {
  std::string name;
  /// Multiplies the texture and the vertex colours.
  Rgb color = {255, 255, 255};
  /// May be null. It repeats beyond [0, 1].
  std::shared_ptr<const ColorImage> texture;
};

/// An indexed triangle mesh. Texture coordinates belong to corners, so seams do not open it.
struct Mesh {
  std::vector<Eigen::Vector3f> positions;
  std::vector<Triangle> triangles;
  /// One for each vertex, or none.
  std::vector<Rgb> colors;
  /// One for each triangle, or none.
  std::vector<TriangleUvs> uvs;
  std::vector<Material> materials;
  /// One for each triangle, or none if all use the first material.
  std::vector<std::uint16_t> triangle_materials;

  [[nodiscard]] bool has_appearance() const { return !colors.empty() || !materials.empty(); }

  /// Null if the mesh has no materials.
  [[nodiscard]] const Material* material_of(std::size_t triangle) const {
    if (materials.empty()) return nullptr;
    return &materials[triangle_materials.empty() ? 0 : triangle_materials[triangle]];
  }

  /// The outward normal, as long as twice the triangle's area.
  [[nodiscard]] Eigen::Vector3f area_normal(const Triangle& t) const {
    return (positions[t[1]] - positions[t[0]]).cross(positions[t[2]] - positions[t[0]]);
  }
};

/// Mixes a per-vertex attribute by barycentric `weights`.
template <typename Values>
typename Values::value_type interpolate(const Values& values, const Triangle& triangle,
                                        const Eigen::Vector3f& weights) {
  return weights[0] * values[triangle[0]] + weights[1] * values[triangle[1]] +
         weights[2] * values[triangle[2]];
}

Eigen::AlignedBox3f bounding_box(std::span<const Eigen::Vector3f> points);

double surface_area(const Mesh& mesh);

/// Positive for a closed mesh whose triangles face outward.
double enclosed_volume(const Mesh& mesh);

/// Area-weighted unit normals. `normals` keeps its memory.
void compute_vertex_normals(const Mesh& mesh, std::vector<Eigen::Vector3f>& normals);
std::vector<Eigen::Vector3f> vertex_normals(const Mesh& mesh);

/// Adds `part` to `mesh`. An attribute that only one of them has is filled in for the other, so
/// that both look as they did.
void append(const Mesh& part, Mesh& mesh);

/// Removes the vertices that no triangle uses. The others keep their order.
void remove_unused_vertices(Mesh& mesh);

/// Merges vertices that have exactly the same position, and removes unused ones. The first
/// one's colour stays.
void weld_vertices(Mesh& mesh);

}  // namespace telemesh
