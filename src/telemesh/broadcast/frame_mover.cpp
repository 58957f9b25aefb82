#include "telemesh/broadcast/frame_mover.h"

#include "telemesh/geometry/voxelize.h"

namespace telemesh {

void FrameMover::follow_bend(const MosaicFrame& frame, const Mesh& shape) {
  mosaic_ = *frame.mosaic;
  for (const MosaicTile& tile : frame.layout->tiles) {
    const Raster& raster = rasterizer_.draw(mesh_, tile.viewpoint, Faces::kFrontOnly);
    const Projector projector(tile.viewpoint);
    for (int y = 0; y < raster.height(); ++y) {
      for (int x = 0; x < raster.width(); ++x) {
        const Fragment& fragment = raster(x, y);
        if (!fragment.hit()) continue;
        const std::optional<Eigen::Vector3f> source = projector.project_inside(
            interpolate(shape.positions, shape.triangles[fragment.triangle], fragment.weights()));
        if (!source) continue;
        mosaic_(tile.x + x, tile.y + y) =
            to_rgb(sample_bilinear(*frame.mosaic, static_cast<float>(tile.x) + source->x(),
                                   static_cast<float>(tile.y) + source->y()));
      }
    }
  }
}

MosaicFrame FrameMover::move(const MosaicFrame& frame, const Mesh& shape,
                             std::span<const Eigen::Vector3f> bent,
                             const Eigen::Isometry3f& new_from_old) {
  if (bent.empty() && new_from_old.matrix().isIdentity(1e-6F)) return frame;
  mesh_.positions = shape.positions;
  mesh_.triangles = shape.triangles;
  const bool has_new_images = !bent.empty() && !frame.layout->tiles.empty();
  std::ranges::copy(bent, mesh_.positions.begin());
  if (has_new_images) follow_bend(frame, shape);

  for (Eigen::Vector3f& position : mesh_.positions) position = new_from_old * position;
  surface_ = voxelize(mesh_, frame.surface->grid().voxel_size_m);
  layout_ = *frame.layout;
  for (MosaicTile& tile : layout_.tiles)
    tile.viewpoint.camera_from_world = tile.viewpoint.camera_from_world * new_from_old.inverse();
  return {&surface_, &layout_, has_new_images ? &mosaic_ : frame.mosaic};
}

}  // namespace telemesh
