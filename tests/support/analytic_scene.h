#pragma once

#include <functional>
#include <vector>

#include "telemesh/geometry/camera.h"
#include "telemesh/geometry/mesh.h"
#include "telemesh/geometry/surface.h"

namespace telemesh {

/// Signed distance in metres: negative inside.
using Solid = std::function<float(const Eigen::Vector3f&)>;

Solid ball(const Eigen::Vector3f& center, float radius);
/// Around the z axis.
Solid torus(float ring_radius, float tube_radius);
/// What lies behind the plane through `point`.
Solid half_space(const Eigen::Vector3f& normal, const Eigen::Vector3f& point);
Solid union_of(std::vector<Solid> solids);

/// A 256x256 pinhole camera that looks at the origin, with depth in steps of 0.1 mm.
Camera camera_at(const Eigen::Vector3d& eye, std::string name = "cam");
/// On a level circle of 2 m, starting at +Z.
std::vector<Camera> camera_ring(int count, double height_m = 0);
/// At the corners of a cube, so that every side is seen.
std::vector<Camera> cameras_all_around();

struct Filming {
  Solid performer;
  /// Without a room, frames get masks. With one they get none.
  Solid room = nullptr;
  /// Of the performer. Without it frames have no colour. All else is bright green.
  std::function<Rgb(const Eigen::Vector3f&)> paint = nullptr;
};

/// Exact images, by sphere tracing: nothing of the code under test takes part but the lens.
std::vector<CameraFrame> film(std::span<const Camera> cameras, const Filming& filming);

/// The surface of a solid within a metre of the origin.
Surface surface_of(const Solid& solid, float voxel_m);
Mesh mesh_of(const Solid& solid, float voxel_m);

/// Two triangles at depth `z` that face a camera at the origin.
Mesh facing_rectangle(float left, float top, float right, float bottom, float z);

}  // namespace telemesh
