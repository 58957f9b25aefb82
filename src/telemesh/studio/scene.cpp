#include "telemesh/studio/scene.h"

#include <algorithm>
#include <limits>

#include "telemesh/core/buffers.h"

namespace telemesh {

void gather_meshes(const Performers& performers, double time_s, Mesh& mesh) {
  if (performers.empty()) {
    mesh = {};
    return;
  }
  performers.front()->mesh_at(time_s, mesh);
  Mesh part;
  for (std::size_t i = 1; i < performers.size(); ++i) {
    performers[i]->mesh_at(time_s, part);
    append(part, mesh);
  }
}

void Scene::assign(const Performers& performers, double time_s) {
  gather_meshes(performers, time_s, mesh);
  is_solid = std::ranges::all_of(performers, [](const auto& one) { return one->is_solid(); });
  compute_vertex_normals(mesh, vertex_normals);
  resize_reused(triangle_normals, mesh.triangles.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    triangle_normals[t] = mesh.area_normal(mesh.triangles[t]).normalized();
  }
}

void SceneView::assign(const Scene& scene, const Eigen::Vector3f& depth_eye,
                       const Eigen::Vector3f& color_eye) {
  constexpr std::uint32_t kLeftOut = std::numeric_limits<std::uint32_t>::max();
  const Mesh& mesh = scene.mesh;
  scene_ = &scene;
  shape_.positions.clear();
  shape_.triangles.clear();
  scene_triangles_.clear();
  assign_reused(shape_vertices_, mesh.positions.size(), kLeftOut);
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    Triangle triangle = mesh.triangles[t];
    const Eigen::Vector3f& normal = scene.triangle_normals[t];
    const float plane = normal.dot(mesh.positions[triangle[0]]);
    if (scene.is_solid && std::max(normal.dot(depth_eye), normal.dot(color_eye)) < plane) continue;
    for (std::uint32_t& vertex : triangle) {
      std::uint32_t& kept = shape_vertices_[vertex];
      if (kept == kLeftOut) {
        kept = static_cast<std::uint32_t>(shape_.positions.size());
        shape_.positions.push_back(mesh.positions[vertex]);
      }
      vertex = kept;
    }
    shape_.triangles.push_back(triangle);
    scene_triangles_.push_back(t);
  }
  bounds_ = bounding_box(shape_.positions);
}

}  // namespace telemesh
