#include "telemesh/broadcast/mosaic_painting.h"

namespace telemesh {

namespace {

int shrinking_of(const MosaicTile& tile, const Eigen::Vector3f& center, float pixel_m) {
  const Lens& lens = tile.viewpoint.lens;
  const double own_m = std::max((center - tile.viewpoint.center()).norm(), 0.05F) / lens.fx;
  const int most = std::max(std::min(lens.width, lens.height) / 16, 1);
  return static_cast<int>(std::lround(std::clamp<double>(pixel_m / own_m, 1, most)));
}

DepthImage depth_of_others(const Mesh& others, const Camera& camera) {
  Rasterizer rasterizer(0);
  const Raster& raster = rasterizer.draw(others, camera.depth_viewpoint(), Faces::kFrontOnly);
  DepthImage depth(raster.width(), raster.height());
  std::ranges::transform(raster.pixels(), depth.pixels().begin(), [&](const Fragment& fragment) {
    return static_cast<std::uint16_t>(std::min(fragment.depth_m / camera.depth_unit_m, 65535.0));
  });
  return depth;
}

}  // namespace

Mesh paint_from_mosaic(Mesh mesh, const MosaicLayout& layout, const ColorImage& mosaic,
                       const MosaicPainting& painting, Executor& executor) {
  if (painting.paint.appearance == Appearance::kNone || layout.tiles.empty() ||
      mesh.triangles.empty()) {
    return mesh;
  }
  // Each tile is a camera that sees nothing but the performer.
  const std::size_t count = layout.tiles.size();
  std::vector<Camera> cameras(count);
  std::vector<CameraFrame> views(count);
  Survey survey;
  survey.cameras.resize(count);
  const Eigen::Vector3f center = bounding_box(mesh.positions).center();
  Reconstruction reconstruction;
  reconstruction.mesh = std::move(mesh);
  for (std::size_t k = 0; k < count; ++k) {
    const MosaicTile& tile = layout.tiles[k];
    ColorImage& color = views[k].color;
    color = crop(mosaic, tile.rect());
    cameras[k].depth = tile.viewpoint.lens;
    cameras[k].world_from_depth = tile.viewpoint.camera_from_world.inverse().cast<double>();
    if (const int factor = shrinking_of(tile, center, painting.pixel_m); factor > 1) {
      color = shrink(color, factor);
      cameras[k].depth =
          tile.viewpoint.lens.scaled(1.0 / factor).cropped({0, 0, color.width(), color.height()});
    }
    views[k].mask.assign(color.width(), color.height(), 255);
    if (painting.others != nullptr) views[k].depth = depth_of_others(*painting.others, cameras[k]);
    reconstruction.masks.push_back(&views[k].mask);
  }
  return Painter(cameras, survey, painting.paint, executor).paint(reconstruction, views);
}

}  // namespace telemesh
