#include "telemesh/evaluation/surface_distance.h"

#include <algorithm>
#include <numbers>

#include "telemesh/core/random.h"
#include "telemesh/geometry/shading.h"
#include "telemesh/geometry/triangle_index.h"

namespace telemesh {
namespace {

constexpr int kOuterDirections = 32;
constexpr int kOuterPictureSide = 640;

}  // namespace

std::vector<Eigen::Vector3f> sample_surface(const Mesh& mesh, std::size_t count) {
  const double area_each = surface_area(mesh) / static_cast<double>(count);
  std::vector<Eigen::Vector3f> points;
  Random random(1);
  double owed = area_each / 2;
  for (const Triangle& triangle : mesh.triangles) {
    owed += mesh.area_normal(triangle).norm() / 2;
    while (owed >= area_each && points.size() < count) {
      const float spread = std::sqrt(random.uniform());
      const float along = random.uniform();
      points.push_back(interpolate(mesh.positions, triangle,
                                   {1 - spread, spread * along, spread * (1 - along)}));
      owed -= area_each;
    }
  }
  return points;
}

DistanceSummary surface_distance(const Mesh& from, const Mesh& to, Executor& executor,
                                 std::size_t samples) {
  const std::vector<Eigen::Vector3f> points = sample_surface(from, samples);
  const TriangleIndex index(to);
  Eigen::ArrayXd distances(points.size());
  executor.for_each_range(points.size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      distances[static_cast<Eigen::Index>(i)] = index.distance(points[i]);
    }
  });
  return {distances.mean(), std::sqrt(distances.square().mean()), distances.maxCoeff()};
}

Mesh outer_surface(const Mesh& mesh, Executor& executor) {
  const Eigen::AlignedBox3f box = bounding_box(mesh.positions);
  std::vector<std::vector<bool>> seen(kOuterDirections, std::vector<bool>(mesh.triangles.size()));
  executor.for_each(kOuterDirections, [&](std::size_t direction) {
    // A Fibonacci spiral over the sphere.
    const auto turn = static_cast<double>(direction);
    const double pitch = std::asin((2 * turn + 1) / kOuterDirections - 1) * 180 / std::numbers::pi;
    const Viewpoint viewpoint = orbit_viewpoint(box, 360 * turn / std::numbers::phi, pitch,
                                                kOuterPictureSide, kOuterPictureSide);
    const Raster raster = rasterize(mesh, viewpoint);
    for (const Fragment& fragment : raster.pixels()) {
      if (fragment.hit()) seen[direction][fragment.triangle] = true;
    }
    // A triangle smaller than a pixel can fall between the centres in every picture.
    const Projector projector(viewpoint);
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      const auto pixel = projector.project_inside(
          interpolate(mesh.positions, mesh.triangles[t], Eigen::Vector3f::Constant(1.0F / 3)));
      if (!pixel) continue;
      const Fragment& nearest = raster(round_to_int(pixel->x()), round_to_int(pixel->y()));
      if (!nearest.hit() || pixel->z() <= nearest.depth_m) seen[direction][t] = true;
    }
  });
  Mesh outer;
  outer.positions = mesh.positions;
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
    if (std::ranges::any_of(seen, [&](const std::vector<bool>& flags) { return flags[t]; })) {
      outer.triangles.push_back(mesh.triangles[t]);
    }
  }
  return outer;
}

}  // namespace telemesh
