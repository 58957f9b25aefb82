#include "telemesh/broadcast/stage_snapshot.h"
#include "telemesh/deformation/segmentation.h"
#include "telemesh/geometry/coarse_surface.h"
#include "telemesh/geometry/marching_cubes.h"

namespace telemesh {

StageSnapshot::StageSnapshot(const MosaicFrame& frame, std::span<const TrackedBody> people)
    : surface(*frame.surface), bodies(people.begin(), people.end()) {
  if (frame.layout == nullptr || frame.layout->tiles.empty()) return;
  layout = *frame.layout;
  mosaic = *frame.mosaic;
}

Mesh StageSnapshot::stage(float least_voxel_m) const {
  Surface coarse;
  const Surface* chosen = &surface;
  while (!chosen->crossings.empty() &&
         std::cbrt(chosen->grid().voxel_size_m.prod()) < least_voxel_m) {
    Surface coarser;
    coarsen(*chosen, coarser);
    coarse = std::move(coarser);
    chosen = &coarse;
  }
  return triangulate(*chosen);
}

Mesh StageSnapshot::painted(Mesh mesh, std::size_t index, Appearance appearance,
                            float pixel_m) const {
  Mesh others;
  if (bodies.size() > 1 && !layout.tiles.empty()) {
    const Mesh all = stage(kScoredVoxelM);
    for (std::size_t p = 0; p < bodies.size(); ++p) {
      if (p != index) append(mesh_of_person(all, bodies, p), others);
    }
  }
  return paint_from_mosaic(std::move(mesh), layout, mosaic,
                           {{appearance}, pixel_m, others.triangles.empty() ? nullptr : &others},
                           serial_executor());
}

}  // namespace telemesh
