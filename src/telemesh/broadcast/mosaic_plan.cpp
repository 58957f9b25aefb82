#include "telemesh/broadcast/mosaic_plan.h"

namespace telemesh {

namespace {

// Leaving a tile costs a key frame, and a larger tile costs the encoder's time.
constexpr float kRoomBesideM = 0.2F;
constexpr float kRoomAboveAndBelowM = 0.08F;
// Tiles share no macroblock.
constexpr int kBlock = 16;

int round_up(int value, int step) { return (value + step - 1) / step * step; }

struct Outline {
  Eigen::AlignedBox2f pixels;
  float pixel_m = 0;
};

Outline outline_of(const Mesh& mesh, const Viewpoint& camera) {
  Outline outline;
  if (camera.lens.width == 0) return outline;
  const Projector projector(camera);
  Eigen::Vector2f depths = Eigen::Vector2f::Zero();
  for (std::size_t v = 0; v < mesh.positions.size(); v += mesh.positions.size() / 2048 + 1) {
    if (const std::optional<Eigen::Vector3f> pixel = projector.project_inside(mesh.positions[v])) {
      outline.pixels.extend(pixel->head<2>());
      depths += Eigen::Vector2f(pixel->z(), 1);
    }
  }
  outline.pixel_m = depths[0] / std::max(depths[1], 1.0F) / static_cast<float>(camera.lens.fx);
  return outline;
}

/// The start and the length, a multiple of `step`, that cover `low` to `high` within `size`.
std::pair<int, int> span_around(float low, float high, int size, int step) {
  const auto within = [&](float at) { return static_cast<int>(std::clamp<float>(at, 0, size)); };
  const int length = std::min(round_up(within(high + 1) - within(low), step), size / step * step);
  return {std::min(within(low), size - length), length};
}

/// Puts the tiles in rows. False if the mosaic is too large.
bool arrange(MosaicLayout& layout, int most_pixels) {
  int x = 0;
  int y = 0;
  for (MosaicTile& tile : layout.tiles) {
    const Lens& lens = tile.viewpoint.lens;
    // Hardware decoders take wide pictures more readily than tall ones.
    if (x > 0 && x + lens.width > MosaicLayout::kLargestSide) {
      x = 0;
      y = layout.height;
    }
    tile.x = x;
    tile.y = y;
    x += round_up(lens.width, kBlock);
    layout.width = std::max(layout.width, x);
    layout.height = std::max(layout.height, y + round_up(lens.height, kBlock));
  }
  return std::max(layout.width, layout.height) <= MosaicLayout::kLargestSide &&
         layout.width * layout.height <= most_pixels;
}

}  // namespace

MosaicPlan plan_mosaic(const Mesh& mesh, std::span<const Viewpoint> cameras, int most_pixels) {
  std::vector<std::pair<std::size_t, Outline>> seeing;
  for (std::size_t k = 0; k < cameras.size(); ++k) {
    const Outline outline = outline_of(mesh, cameras[k]);
    if (!outline.pixels.isEmpty()) seeing.emplace_back(k, outline);
  }
  const std::size_t count = std::min(seeing.size(), MosaicLayout::kMostTiles);
  for (int shrink = 1;; ++shrink) {
    MosaicPlan plan;
    for (std::size_t i = 0; i < count; ++i) {
      const auto& [k, outline] = seeing[i * seeing.size() / count];
      const Lens& lens = cameras[k].lens;
      const Eigen::Vector2f room =
          Eigen::Vector2f(kRoomBesideM, kRoomAboveAndBelowM) / outline.pixel_m;
      const Eigen::Vector2f low = outline.pixels.min() - room;
      const Eigen::Vector2f high = outline.pixels.max() + room;
      const auto [x, width] =
          span_around(low.x(), high.x(), lens.width, MosaicPlan::kGrain * shrink);
      const auto [y, height] =
          span_around(low.y(), high.y(), lens.height, MosaicPlan::kGrain * shrink);
      const PixelRect rect{x, y, width, height};
      if (rect.empty()) continue;
      Lens tile_lens = lens.cropped(rect).scaled(1.0 / shrink);
      tile_lens.width = width / shrink;
      tile_lens.height = height / shrink;
      plan.layout.tiles.push_back({0, 0, {tile_lens, cameras[k].camera_from_world}});
      plan.sources.push_back({k, rect, shrink, outline.pixel_m * static_cast<float>(shrink)});
    }
    if (arrange(plan.layout, most_pixels) || plan.sources.empty()) return plan;
  }
}

bool still_fits(const MosaicPlan& plan, const Mesh& mesh, std::span<const Viewpoint> cameras) {
  if (plan.sources.empty()) return false;
  return std::ranges::all_of(plan.sources, [&](const TileSource& source) {
    const Eigen::AlignedBox2f pixels = outline_of(mesh, cameras[source.camera]).pixels;
    // An image's side need not be a multiple of the grain.
    const PixelRect rect =
        widened(source.rect, MosaicPlan::kGrain * source.shrink, 1 << 30, 1 << 30);
    const Eigen::AlignedBox2f tile(Eigen::Vector2f(rect.x - 1, rect.y - 1),
                                   Eigen::Vector2f(rect.x + rect.width, rect.y + rect.height));
    return pixels.isEmpty() || tile.contains(pixels);
  });
}

}  // namespace telemesh
