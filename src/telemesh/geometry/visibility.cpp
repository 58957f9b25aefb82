#include "telemesh/geometry/visibility.h"

namespace telemesh {
namespace {

float typical_edge_length(const Mesh& mesh) {
  const std::size_t step = mesh.triangles.size() / 512 + 1;
  float sum = 0;
  float count = 0;
  for (std::size_t t = 0; t < mesh.triangles.size(); t += step, ++count) {
    sum += (mesh.positions[mesh.triangles[t][0]] - mesh.positions[mesh.triangles[t][1]]).norm();
  }
  return sum / std::max(count, 1.0F);
}

}  // namespace

[[gnu::flatten]] void Visibility::weigh(const Mesh& mesh, const Viewpoint& camera,
                                        View& view) const {
  assign_reused(view.weights, mesh.positions.size(), 0.0F);
  const Eigen::Vector3f eye = camera.center();
  const float distance_m = std::max((box_.center() - eye).norm(), 0.05F);
  // One pixel for each edge is all that the vertices can tell apart.
  Viewpoint coarse = camera;
  coarse.lens = camera.lens.scaled(std::min(1.0, distance_m / (edge_length_m_ * camera.lens.fx)));
  const PixelRect rect = pixels_of(box_, coarse);
  if (rect.empty()) return;
  coarse.lens = coarse.lens.cropped(rect);
  view.projector = Projector(coarse);

  const Raster& raster = view.rasterizer.draw(mesh, coarse, Faces::kFrontOnly);
  view.silhouette.assign(rect.width, rect.height,
                         [&](int x, int y) { return raster(x, y).hit() ? 1.0F : 0.0F; });
  const int radius_px = silhouette_radius_px(coarse.lens, distance_m);
  const auto pixel_per_metre = static_cast<float>(1 / coarse.lens.fx);
  for (std::size_t v = 0; v < mesh.positions.size(); ++v) {
    const Eigen::Vector3f to_eye = eye - mesh.positions[v];
    const float towards = normals_[v].dot(to_eye);
    if (towards <= 0) continue;
    const std::optional<Eigen::Vector3f> pixel = view.projector.project_inside(mesh.positions[v]);
    if (!pixel) continue;
    const int x = round_to_int(pixel->x());
    const int y = round_to_int(pixel->y());
    const float facing = towards / to_eye.norm();
    // The pixel's centre is up to 0.7 pixels away, on a surface that slopes by 1 / facing.
    const float tolerance_m = pixel->z() * pixel_per_metre * (1 + 0.7F / std::max(facing, 0.25F));
    if (raster(x, y).hit() && raster(x, y).depth_m < pixel->z() - tolerance_m) continue;
    view.weights[v] = facing * view.silhouette.mean(x, y, radius_px);
  }
}

void Visibility::compute(const Mesh& mesh, std::span<const Viewpoint> cameras, Executor& executor) {
  views_.resize(cameras.size());
  compute_vertex_normals(mesh, normals_);
  box_ = bounding_box(mesh.positions);
  edge_length_m_ = typical_edge_length(mesh);
  executor.for_each(cameras.size(), [&](std::size_t k) {
    if (edge_length_m_ > 0) {
      weigh(mesh, cameras[k], views_[k]);
    } else {
      assign_reused(views_[k].weights, mesh.positions.size(), 0.0F);
    }
  });
}

}  // namespace telemesh
