#include "telemesh/geometry/mesh.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace telemesh {
namespace {

/// Appends `tail` to `head`; where one of them is absent, `fill` stands in for it.
template <typename T>
void append_attribute(std::vector<T>& head, std::size_t head_size, const std::vector<T>& tail,
                      std::size_t tail_size, const T& fill) {
  if (head.empty() && tail.empty()) return;
  head.resize(head_size, fill);
  head.insert(head.end(), tail.begin(), tail.end());
  head.resize(head_size + tail_size, fill);
}

void append_materials(const Mesh& part, Mesh& mesh) {
  if (mesh.materials.empty() && part.materials.empty()) return;
  if (mesh.materials.empty() && !mesh.triangles.empty()) mesh.materials.emplace_back();
  mesh.triangle_materials.resize(mesh.triangles.size(), 0);
  const std::size_t first = mesh.materials.size();
  mesh.materials.insert(mesh.materials.end(), part.materials.begin(), part.materials.end());
  if (part.materials.empty()) mesh.materials.emplace_back();
  for (std::size_t t = 0; t < part.triangles.size(); ++t) {
    const std::size_t own = part.triangle_materials.empty() ? 0 : part.triangle_materials[t];
    mesh.triangle_materials.push_back(static_cast<std::uint16_t>(first + own));
  }
}

}  // namespace

[[gnu::flatten]] Eigen::AlignedBox3f bounding_box(std::span<const Eigen::Vector3f> points) {
  Eigen::AlignedBox3f box;
  for (const Eigen::Vector3f& point : points) box.extend(point);
  return box;
}

double surface_area(const Mesh& mesh) {
  double area = 0;
  for (const Triangle& t : mesh.triangles) area += mesh.area_normal(t).norm();
  return area / 2;
}

double enclosed_volume(const Mesh& mesh) {
  double volume = 0;
  for (const Triangle& t : mesh.triangles) {
    volume += (mesh.positions[t[0]] - mesh.positions[0]).dot(mesh.area_normal(t));
  }
  return volume / 6;
}

[[gnu::flatten]] void compute_vertex_normals(const Mesh& mesh,
                                             std::vector<Eigen::Vector3f>& normals) {
  assign_reused<Eigen::Vector3f>(normals, mesh.positions.size(), Eigen::Vector3f::Zero());
  for (const Triangle& t : mesh.triangles) {
    const Eigen::Vector3f normal = mesh.area_normal(t);
    for (const std::uint32_t v : t) normals[v] += normal;
  }
  for (Eigen::Vector3f& normal : normals) {
    const float length = normal.norm();
    normal = length > 1e-18F ? Eigen::Vector3f(normal / length) : Eigen::Vector3f::UnitY();
  }
}

std::vector<Eigen::Vector3f> vertex_normals(const Mesh& mesh) {
  std::vector<Eigen::Vector3f> normals;
  compute_vertex_normals(mesh, normals);
  return normals;
}

void append(const Mesh& part, Mesh& mesh) {
  const Eigen::Vector2f zero = Eigen::Vector2f::Zero();
  append_materials(part, mesh);
  append_attribute(mesh.colors, mesh.positions.size(), part.colors, part.positions.size(),
                   Rgb{255, 255, 255});
  append_attribute(mesh.uvs, mesh.triangles.size(), part.uvs, part.triangles.size(),
                   TriangleUvs{zero, zero, zero});
  const auto first = static_cast<std::uint32_t>(mesh.positions.size());
  mesh.positions.insert(mesh.positions.end(), part.positions.begin(), part.positions.end());
  for (const Triangle& t : part.triangles) {
    mesh.triangles.push_back({t[0] + first, t[1] + first, t[2] + first});
  }
}

void weld_vertices(Mesh& mesh) {
  const std::size_t count = mesh.positions.size();
  std::vector<std::uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::sort(order, {}, [&](std::uint32_t v) {
    return std::tuple(mesh.positions[v].x(), mesh.positions[v].y(), mesh.positions[v].z(), v);
  });
  std::vector<std::uint32_t> target(count);
  for (std::size_t i = 0; i < count; ++i) {
    const bool repeats = i > 0 && mesh.positions[order[i]] == mesh.positions[order[i - 1]];
    target[order[i]] = repeats ? target[order[i - 1]] : order[i];
  }
  for (Triangle& t : mesh.triangles) t = {target[t[0]], target[t[1]], target[t[2]]};
  remove_unused_vertices(mesh);
}

void remove_unused_vertices(Mesh& mesh) {
  std::vector<std::uint32_t> target(mesh.positions.size());
  for (const Triangle& t : mesh.triangles) target[t[0]] = target[t[1]] = target[t[2]] = 1;
  std::uint32_t kept = 0;
  for (std::size_t v = 0; v < target.size(); ++v) {
    if (target[v] == 0) continue;
    mesh.positions[kept] = mesh.positions[v];
    if (!mesh.colors.empty()) mesh.colors[kept] = mesh.colors[v];
    target[v] = kept++;
  }
  mesh.positions.resize(kept);
  if (!mesh.colors.empty()) mesh.colors.resize(kept);
  for (Triangle& t : mesh.triangles) t = {target[t[0]], target[t[1]], target[t[2]]};
}

}  // namespace telemesh
