#include "telemesh/reconstruction/raw_mesh.h"

#include <algorithm>

namespace telemesh {

void triangulate_views(std::span<const DepthView> views, const Foreground& foreground, Mesh& mesh) {
  mesh.positions.clear();
  mesh.triangles.clear();
  for (const DepthView& view : views) {
    const std::span<const float> depths = view.depth_m().pixels();
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    const int width = view.crop().width;
    for (int y = 0; y < view.crop().height; ++y) {
      for (int x = 0; x < width; ++x)
        mesh.positions.push_back(view.point(x, y, view.depth_m()(x, y)));
    }
    const auto join = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
      const auto [nearest, farthest] = std::minmax({depths[a], depths[b], depths[c]});
      const JumpLimit jump = view.jump_limit();
      const Triangle triangle = {first + a, first + b, first + c};
      if (nearest > 0 && farthest - nearest <= jump.per_metre * nearest + jump.noise_m &&
          std::ranges::all_of(
              triangle, [&](std::uint32_t v) { return foreground.contains(mesh.positions[v]); })) {
        mesh.triangles.push_back(triangle);
      }
    };
    for (int y = 0; y + 1 < view.crop().height; ++y) {
      for (int x = 0; x + 1 < width; ++x) {
        const auto top = static_cast<std::uint32_t>(y * width + x);
        const std::uint32_t bottom = top + width;
        // The diagonal that differs less in depth keeps more triangles at an edge.
        if (std::abs(depths[top] - depths[bottom + 1]) <
            std::abs(depths[top + 1] - depths[bottom])) {
          join(top, bottom, bottom + 1);
          join(top, bottom + 1, top + 1);
        } else {
          join(top, bottom, top + 1);
          join(top + 1, bottom, bottom + 1);
        }
      }
    }
  }
  remove_unused_vertices(mesh);
}

}  // namespace telemesh
