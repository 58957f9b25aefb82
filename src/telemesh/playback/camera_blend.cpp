#include "telemesh/playback/camera_blend.h"

namespace telemesh {

namespace {

// A camera that sees a vertex worse than this is no source for its neighbours.
constexpr float kLeastWeightOfSource = 0.1F;

}  // namespace

void CameraBlend::compute(const Mesh& mesh, const MosaicLayout& layout, Executor& executor) {
  const std::size_t count = mesh.positions.size();
  std::vector<Viewpoint> viewpoints;
  viewpoints.reserve(layout.tiles.size());
  for (const MosaicTile& tile : layout.tiles) viewpoints.push_back(tile.viewpoint);
  visibility_.compute(mesh, viewpoints, executor);

  assign_reused(weights_, (viewpoints.size() + 3) / 4 * 4 * count, std::uint8_t{0});
  assign_reused(fill_, count, Eigen::Vector2f(0.5F, 0.5F));
  assign_reused(best_weights_, count, kLeastWeightOfSource);
  const Eigen::Vector2f size = Eigen::Vector2i(layout.width, layout.height).cast<float>();
  for (std::size_t k = 0; k < viewpoints.size(); ++k) {
    const Projector projector(viewpoints[k]);
    const Eigen::Vector2f corner =
        Eigen::Array2i(layout.tiles[k].x, layout.tiles[k].y).cast<float>() + 0.5F;
    const std::span<const float> weights = visibility_.weights(k);
    for (std::size_t v = 0; v < count; ++v) {
      weights_[k / 4 * 4 * count + 4 * v + k % 4] =
          static_cast<std::uint8_t>(round_to_int(255 * std::min(weights[v], 1.0F)));
      if (weights[v] <= best_weights_[v]) continue;
      if (const std::optional<Eigen::Vector3f> pixel =
              projector.project_inside(mesh.positions[v])) {
        best_weights_[v] = weights[v];
        fill_[v] = (corner + pixel->head<2>()).cwiseQuotient(size);
      }
    }
  }
  if (!viewpoints.empty()) spread_fill(mesh);
}

void CameraBlend::spread_fill(const Mesh& mesh) {
  const auto has_fill = [&](std::uint32_t v) { return best_weights_[v] > kLeastWeightOfSource; };
  front_.clear();
  for (const Triangle& triangle : mesh.triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      if (has_fill(triangle[corner]) && !has_fill(triangle[(corner + 1) % 3])) {
        front_.push_back(triangle[corner]);
      }
    }
  }
  incidence_.assign(mesh);
  for (std::size_t next = 0; next < front_.size(); ++next) {
    const std::uint32_t source = front_[next];
    for (const std::uint32_t t : incidence_.around(source)) {
      for (const std::uint32_t v : mesh.triangles[t]) {
        if (has_fill(v)) continue;
        best_weights_[v] = 1;
        fill_[v] = fill_[source];
        front_.push_back(v);
      }
    }
  }
}

}  // namespace telemesh
