#include "support/analytic_scene.h"

#include <algorithm>
#include <numbers>

#include "telemesh/geometry/marching_cubes.h"
#include "telemesh/threads/thread_pool.h"

namespace telemesh {
namespace {

struct TracedPixel {
  float depth_m = 0;
  bool is_performer = false;
  Eigen::Vector3f point = Eigen::Vector3f::Zero();
};

Image<TracedPixel> trace(const Viewpoint& viewpoint, const Filming& filming) {
  const Image<Eigen::Vector2f> rays = make_ray_table(viewpoint.lens);
  const Eigen::Isometry3f pose = viewpoint.camera_from_world.inverse();
  Image<TracedPixel> image(rays.width(), rays.height());
  for (std::size_t i = 0; i < rays.pixels().size(); ++i) {
    const Eigen::Vector3f ray = pose.linear() * rays.pixels()[i].homogeneous();
    float z = 0.1F;
    for (int step = 0; step < 400 && z < 6; ++step) {
      const Eigen::Vector3f point = pose.translation() + z * ray;
      const float to_performer = filming.performer ? filming.performer(point) : 10;
      const float distance = std::min(to_performer, filming.room ? filming.room(point) : 10);
      if (distance < 1e-5F) {
        image.pixels()[i] = {z, distance == to_performer, point};
        break;
      }
      z += distance / ray.norm();
    }
  }
  return image;
}

template <typename Pixel, typename Convert>
Image<Pixel> develop(const Image<TracedPixel>& traced, Convert convert) {
  Image<Pixel> image(traced.width(), traced.height());
  std::ranges::transform(traced.pixels(), image.pixels().begin(), convert);
  return image;
}

}  // namespace

Solid ball(const Eigen::Vector3f& center, float radius) {
  return [=](const Eigen::Vector3f& p) { return (p - center).norm() - radius; };
}

Solid torus(float ring_radius, float tube_radius) {
  return [=](const Eigen::Vector3f& p) {
    return Eigen::Vector2f(p.head<2>().norm() - ring_radius, p.z()).norm() - tube_radius;
  };
}

Solid half_space(const Eigen::Vector3f& normal, const Eigen::Vector3f& point) {
  return [=](const Eigen::Vector3f& p) { return normal.dot(p - point); };
}

Solid union_of(std::vector<Solid> solids) {
  return [all = std::move(solids)](const Eigen::Vector3f& p) {
    float distance = 10;
    for (const Solid& solid : all) distance = std::min(distance, solid(p));
    return distance;
  };
}

Camera camera_at(const Eigen::Vector3d& eye, std::string name) {
  Camera camera;
  camera.name = std::move(name);
  camera.depth_unit_m = 0.0001;
  camera.depth = Lens::pinhole(256, 256, 260);
  camera.world_from_depth = world_from_camera_looking_at(eye, Eigen::Vector3d::Zero());
  return camera;
}

std::vector<Camera> camera_ring(int count, double height_m) {
  std::vector<Camera> cameras;
  for (int k = 0; k < count; ++k) {
    const double angle = 2 * std::numbers::pi * k / count;
    cameras.push_back(
        camera_at({2 * std::sin(angle), height_m, 2 * std::cos(angle)}, "cam" + std::to_string(k)));
  }
  return cameras;
}

std::vector<Camera> cameras_all_around() {
  std::vector<Camera> cameras;
  for (int k = 0; k < 8; ++k) {
    const Eigen::Array3d corner = Eigen::Array3i(k & 1, (k >> 1) & 1, k >> 2).cast<double>();
    cameras.push_back(camera_at(1.8 * corner - 0.9, "cam" + std::to_string(k)));
  }
  return cameras;
}

std::vector<CameraFrame> film(std::span<const Camera> cameras, const Filming& filming) {
  std::vector<CameraFrame> frames(cameras.size());
  default_executor().for_each(cameras.size(), [&](std::size_t k) {
    const Image<TracedPixel> traced = trace(cameras[k].depth_viewpoint(), filming);
    frames[k].depth = develop<std::uint16_t>(traced, [&](const TracedPixel& p) {
      return static_cast<std::uint16_t>(std::lround(p.depth_m / cameras[k].depth_unit_m));
    });
    if (!filming.room) {
      frames[k].mask = develop<std::uint8_t>(
          traced, [](const TracedPixel& p) -> std::uint8_t { return p.is_performer ? 255 : 0; });
    }
    if (filming.paint) {
      frames[k].color =
          develop<Rgb>(trace(cameras[k].color_viewpoint(), filming), [&](const TracedPixel& p) {
            return p.is_performer ? filming.paint(p.point) : Rgb{0, 255, 0};
          });
    }
  });
  return frames;
}

Surface surface_of(const Solid& solid, float voxel_m) {
  const auto half = static_cast<int>(1 / voxel_m);
  const Grid grid{Eigen::Vector3i::Constant(2 * half), Eigen::Vector3f::Constant(voxel_m),
                  Eigen::Vector3i::Constant(-half)};
  std::vector<float> field(grid.node_count());
  for (int y = 0; y < grid.size.y(); ++y) {
    for (int z = 0; z < grid.size.z(); ++z) {
      for (int x = 0; x < grid.size.x(); ++x)
        field[grid.index(x, y, z)] = -solid(grid.position(x, y, z));
    }
  }
  return extract_surface(grid, field);
}

Mesh mesh_of(const Solid& solid, float voxel_m) { return triangulate(surface_of(solid, voxel_m)); }

Mesh facing_rectangle(float left, float top, float right, float bottom, float z) {
  Mesh mesh;
  mesh.positions = {{left, top, z}, {left, bottom, z}, {right, bottom, z}, {right, top, z}};
  mesh.triangles = {{0, 1, 2}, {0, 2, 3}};
  return mesh;
}

}  // namespace telemesh
