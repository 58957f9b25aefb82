#include "telemesh/reconstruction/tsdf.h"

#include "telemesh/geometry/surface.h"

namespace telemesh {
namespace {

constexpr float kTruncationVoxels = 3;
constexpr float kUnmeasured = -2;

float truncated_distance(std::span<const DepthView> views, const Eigen::Vector3f& point,
                         float truncation_m) {
  float sum = 0;
  float count = 0;
  for (const DepthView& view : views) {
    const std::optional<Eigen::Vector3f> pixel = view.projector().project_inside(point);
    if (!pixel) continue;
    const int x = round_to_int(pixel->x()) - view.crop().x;
    const int y = round_to_int(pixel->y()) - view.crop().y;
    if (!view.depth_m().contains(x, y) || view.depth_m()(x, y) == 0) continue;
    const float behind = (pixel->z() - view.depth_m()(x, y)) / truncation_m;
    if (behind > 1) continue;
    sum += std::max(behind, -1.0F);
    ++count;
  }
  return count > 0 ? sum / count : kUnmeasured;
}

}  // namespace

void integrate_tsdf(std::span<const DepthView> views, const Foreground& foreground,
                    const Grid& grid, Executor& executor, Field& field) {
  field.reset(grid);
  const float truncation_m = kTruncationVoxels * grid.voxel_size_m.maxCoeff();
  executor.for_each(grid.size.y(), [&](std::size_t plane) {
    const auto y = static_cast<int>(plane);
    for (int z = 0; z < grid.size.z(); ++z) {
      for (int x = 0; x < grid.size.x(); ++x) {
        const Eigen::Vector3f point = grid.position(x, y, z);
        field.row(y, z)[x] = foreground.contains(point)
                                 ? truncated_distance(views, point, truncation_m)
                                 : kUnmeasured;
      }
    }
  });
}

void remove_unmeasured_triangles(const Field& field, const Signs& signs, Mesh& mesh) {
  std::vector<bool> is_measured;
  for (int y = 0; y < field.grid().size.y(); ++y) {
    for_each_crossed_edge(signs, y, [&](int x, int z, int axis) {
      const Eigen::Vector3i end = Eigen::Vector3i(x, y, z) + Eigen::Vector3i::Unit(axis);
      const auto [low, high] =
          std::minmax(field.row(y, z)[x], field.row(end.y(), end.z())[end.x()]);
      is_measured.push_back(low > kUnmeasured && low <= 0 && high > 0);
    });
  }
  std::erase_if(mesh.triangles, [&](const Triangle& t) {
    return !is_measured[t[0]] || !is_measured[t[1]] || !is_measured[t[2]];
  });
  remove_unused_vertices(mesh);
}

}  // namespace telemesh
