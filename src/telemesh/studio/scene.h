#pragma once

#include <Eigen/Geometry>
#include <cstdint>
#include <vector>

#include "telemesh/geometry/mesh.h"
#include "telemesh/studio/performer.h"

namespace telemesh {

/// Overwrites `mesh` with all performers at one instant, reusing its memory.
void gather_meshes(const Performers& performers, double time_s, Mesh& mesh);

/// What is on the stage at one instant. It keeps its memory from one instant to the next.
struct Scene {
  Mesh mesh;
  /// Of unit length.
  std::vector<Eigen::Vector3f> vertex_normals;
  std::vector<Eigen::Vector3f> triangle_normals;
  /// No camera can see the back of a triangle.
  bool is_solid = false;

  void assign(const Performers& performers, double time_s);
};

/// The part of a scene that the lenses of one camera may see. Most of a frame's time goes to
/// projecting vertices and setting up triangles, and this leaves out half of a solid scene's.
class SceneView {
 public:
  /// `scene` must outlive the view's use. Keeps the memory of an earlier view.
  void assign(const Scene& scene, const Eigen::Vector3f& depth_eye,
              const Eigen::Vector3f& color_eye);

  [[nodiscard]] const Scene& scene() const { return *scene_; }

  /// Positions and triangles only.
  [[nodiscard]] const Mesh& shape() const { return shape_; }

  /// The index in the scene's mesh of one of the shape's triangles.
  [[nodiscard]] std::uint32_t scene_triangle(std::uint32_t triangle) const {
    return scene_triangles_[triangle];
  }

  [[nodiscard]] const Eigen::AlignedBox3f& bounds() const { return bounds_; }

 private:
  const Scene* scene_ = nullptr;
  Mesh shape_;
  Eigen::AlignedBox3f bounds_;
  std::vector<std::uint32_t> scene_triangles_;
  std::vector<std::uint32_t> shape_vertices_;
};

}  // namespace telemesh
